/* The line of models that a scan passes through. A place on it is a value of the
 * scan's coupling. */
#pragma once

#include "engine/analysis/job/reweight/energies.h"

struct line {
    const char *coupling; /* its name, for messages */
    double low, high;     /* its range */
    bool rises;           /* whether the scan runs from low to high */

    /* False if the jobs' measured energies do not give their weights elsewhere on the line. */
    bool can_reweight;

    /* Sets a system's couplings and temperature to those at this place. */
    void (*move)(const void *context, double coupling, struct system *system);
    const void *context;
};

/* A system like this one, with the couplings and the temperature of a place. */
struct system line_system_at(const struct line *line, const struct system *like, double coupling);

/* The theta of that system; see energies.h. */
struct vector line_theta_at(const struct line *line, const struct system *like, double coupling);

/* The change of theta from one place to another. */
struct vector line_step(const struct line *line, const struct system *like, double from, double to);

/* The derivative of theta with respect to the coupling. */
struct vector line_direction_at(const struct line *line, const struct system *like,
                                double coupling);
