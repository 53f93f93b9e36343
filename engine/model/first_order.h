/* Which models are known to have a transition of first order, and roughly where. */
#pragma once

#include "engine/model/system.h"

/* Both speak of the model at whichever temperature it has its transitions. */
bool is_known_first_order(const struct system *system);
bool is_never_first_order(const struct system *system);

/* Believed to be, with a jump so small that sizes which can be run see a critical point. */
bool is_weakly_first_order(const struct system *system);

struct first_order_point {
    double ratio;         /* the couplings over those at the transition; above 1 is ordered */
    bool is_precise;      /* if not, it is good to half a percent */
    double states;        /* of the ordered phase */
    double log_weight;    /* that a bond gains by being satisfied, at the transition */
    double twice_tension; /* exact on the square lattice, and elsewhere good to a factor of 2 */
};

/* For a system that is known to have one. */
struct first_order_point first_order_point_of(const struct system *system);
