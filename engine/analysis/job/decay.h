/* The correlation length, from the decay of the wall correlation W(r) of correlation.h.
 *
 * On a periodic axis of length L, each state of the transfer matrix adds a term in
 * cosh((L/2 - r) / xi) to W. Two neighbouring points fix the xi of one such term: the effective
 * length. It tends to the true one as the heavier states fade, while its noise grows. Further
 * points add next to nothing, since their noise is that of the nearer ones, handed on. */
#pragma once

#include "engine/analysis/job/run.h"
#include "engine/measure/correlation.h"

struct decay_point {
    size_t distance;
    struct estimate spins, walls;     /* G and W */
    struct estimate effective_length; /* from here to the next; none where noise swamps it */
};

/* Lengths are in lattice constants, as the second-moment xi is. */
struct decay {
    enum field field;
    struct axis_group group;
    double layer_spacing;
    struct decay_point *points; /* one for each of the group's distances */

    struct resampled length; /* its error includes the heavier states and the finite size */
    double statistical_error;
    size_t distance;    /* at which it was read */
    const char *reason; /* why there is none; NULL if there is one */
    bool is_of_strip;   /* the lattice is too narrow across the axis for it to be the bulk's */
};

/* Each field along each group of axes, the longest axes first. */
struct decays {
    uint64_t sweeps;
    size_t count;
    struct decay *items;
};

/* There are none unless the layout measures the correlation. The caller releases *out. */
void decays_analyse(const struct system *system, const struct layout *layout,
                    const struct statics *statics, struct decays *out);
void decays_release(struct decays *decays);

/* Fills a run's correlation_length observables, which are those along its longest axes, and warns
 * of each that has no value. */
void decays_fill(const struct run *run, const struct statics *statics, struct resampled *values,
                 struct doubts *doubts);
