/* The thermal averages of one realization, as a row of numbers that can be averaged over many.
 *
 * A variance or a reweighted mean from n correlated measurements is off by a / n + b / n^2 + ...,
 * and no number of realizations averages that away. So each is also taken over the halves and the
 * quarters of the run, and extrapolated to an endless one. */
#pragma once

#include "engine/measure/observable.h"
#include "engine/measure/statistics.h"

/* The parts of a row. After the mean and the variance of each extra channel come the values of the
 * observables that are thermal variances. */
enum {
    THERMAL_MEANS = 0,
    THERMAL_COVARIANCES = MOMENT_COUNT,                               /* of the energies */
    THERMAL_SLOPES = THERMAL_COVARIANCES + SPIN_FIELDS * SPIN_FIELDS, /* see observable_value */
    THERMAL_EXTRAS = THERMAL_SLOPES + MOMENT_BONDS,
};

/* The whole run, its two halves and its four quarters. Stretch i is made of 2i + 1 and 2i + 2. */
enum {
    WHOLE_RUN = 0,
    FIRST_HALF_RUN = 1,
    SECOND_HALF_RUN = 2,
    FIRST_QUARTER = 3,
    QUARTERS = 4,
    STRETCHES = 7
};

/* The shape of a job's rows, and room to work in. It borrows the observables. */
struct thermal {
    size_t extras;
    size_t observable_count;
    const struct observable *observables;
    size_t width;
    double lengths[STRETCHES];
    double *stretches;     /* a row for each */
    struct blocks scratch; /* moments for each, and one more */
};

struct thermal thermal_create(const struct layout *layout, const struct observable *observables,
                              size_t count);
void thermal_release(struct thermal *thermal);

static inline double *thermal_stretch(const struct thermal *thermal, size_t stretch)
{
    return thermal->stretches + stretch * thermal->width;
}

/* `slopes` may be NULL, which gives zeros. */
void thermal_row_of(const struct thermal *thermal, const struct system *system,
                    const struct moments *moments, const double *slopes, double *row);

/* The value of each observable, from one row or from the mean of many. */
void thermal_values(const struct thermal *thermal, const struct system *system, const double *row,
                    double *values);

/* Fills the stretches from a realization's blocks. */
void thermal_load(struct thermal *thermal, const struct system *system,
                  const struct statistics *statistics);

/* The stretches' row for an endless run. `last`, unless NULL, is what the term in 1 / n^2 added to
 * it, and so a bound on the bias that is left. Under four measurements are taken as they are. */
void thermal_extrapolate(const struct thermal *thermal, double *row, double *last);

/* The same for one half of the run alone, to first order. */
void thermal_extrapolate_half(const struct thermal *thermal, size_t half, double *row);
