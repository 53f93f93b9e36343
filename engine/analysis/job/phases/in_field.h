/* What an external field changes in telling two phases apart. */
#pragma once

#include "engine/analysis/job/reweight/energies.h"

/* Whether the difference of x between two peaks of H is mostly the field's. They are then two
 * ordered states that it has parted, and no two phases. */
bool field_explains_gap(const struct system *system, struct vector difference);

/* The ordered states that the field favours, and what all the ordered states weigh together if each
 * of those weighs 1. */
struct favoured_states {
    uint32_t count;
    double weight;
};

/* Of `states` in all, in a phase in which the fields in `ordering` have this (M / V)^2. */
struct favoured_states favoured_states_of(const struct system *system, uint32_t states,
                                          field_set ordering, const double order[SPIN_FIELDS]);

/* Whether the model has a known transition of first order without its field, which the field may
 * have moved to about this temperature. */
bool field_may_move_jump_here(const struct system *system);
