/* Means over realizations, and the jackknife over them, in bounded memory. Each realization gives a
 * row of numbers, and consecutive realizations share a group. */
#pragma once

#include "engine/analysis/statistics/resampled.h"

struct grouped {
    size_t width;
    size_t expected, count; /* of rows */
    size_t group_count;
    double *sums; /* for each group, its number of rows and then their sum */
};

/* With g groups, an error is itself uncertain by 1 / sqrt(2 g) at best, and an estimate takes g
 * evaluations. */
enum {
    MANY_GROUPS = 1024, /* 2%, for the observables themselves */
    SOME_GROUPS = 256,  /* 4%, for times and diagnostics */
    FEW_GROUPS = 32,    /* 13%, where each evaluation is a fit */
};

/* Exactly `expected` rows must be added before any estimate. */
struct grouped grouped_create(size_t width, size_t expected, size_t most_groups);
void grouped_release(struct grouped *grouped);

void grouped_add(struct grouped *grouped, const double *row);

void grouped_means(const struct grouped *grouped, double *out);

/* Computes some values from the means of `count` rows. */
struct grouped_function {
    size_t value_count;
    void (*evaluate)(void *context, const double *means, double count, double *values);
    void *context;
};

/* One row gives no errors. With few, errors are widened by Student's factor, so that they still
 * cover the truth 68% of the time. */
void grouped_estimate(const struct grouped *grouped, struct grouped_function function,
                      struct resampled *out);

/* Gives an estimate another error, and scales its shifts to match. */
void resampled_set_error(struct resampled *x, double error);
