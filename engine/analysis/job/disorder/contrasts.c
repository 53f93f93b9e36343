#include "engine/analysis/job/disorder/contrasts.h"

#include <gsl/gsl_cdf.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

enum { MOST_GROUPS = 256 };

/* Of each observable. The halves of a run have the same disorder and independent thermal noise, so
 * their covariance over the realizations is the variance that the disorder alone causes. */
enum { WEIGHT, FIRST, SECOND, PRODUCT, DRIFT, TERMS };

/* A healthy job fails one of its tests for a drift about once in 10,000 times. */
#define DRIFT_LEVEL 2e-5

struct contrasts contrasts_create(const struct averager *averager, size_t realizations)
{
    const size_t count = averager->thermal.observable_count;
    struct contrasts contrasts = {
        averager, grouped_create(TERMS * count, realizations, MOST_GROUPS),
        .origins = allocate((TERMS + 4) * count + averager->thermal.width, sizeof(double))};
    contrasts.values = contrasts.origins + count;
    contrasts.terms = contrasts.values + 3 * count;
    contrasts.row = contrasts.terms + TERMS * count;
    for (size_t i = 0; i < count; i++)
        contrasts.origins[i] = NAN;
    return contrasts;
}

void contrasts_release(struct contrasts *contrasts)
{
    grouped_release(&contrasts->sums);
    free(contrasts->origins);
}

void contrasts_add(struct contrasts *contrasts, const struct statistics *statistics)
{
    const struct thermal *thermal = &contrasts->averager->thermal;
    const struct system *system = contrasts->averager->system;
    const size_t count = thermal->observable_count;
    double *first = contrasts->values, *second = first + count, *start = second + count;
    thermal_extrapolate_half(thermal, FIRST_HALF_RUN, contrasts->row);
    thermal_values(thermal, system, contrasts->row, first);
    thermal_extrapolate_half(thermal, SECOND_HALF_RUN, contrasts->row);
    thermal_values(thermal, system, contrasts->row, second);
    thermal_row_of(thermal, system, blocks_at(&statistics->blocks, 0), NULL, contrasts->row);
    thermal_values(thermal, system, contrasts->row, start);

    memset(contrasts->terms, 0, TERMS * count * sizeof(double));
    for (size_t i = 0; i < count && statistics->count >= QUARTERS; i++) {
        if (isnan(contrasts->origins[i]))
            contrasts->origins[i] = first[i];
        double *terms = contrasts->terms + TERMS * i;
        terms[WEIGHT] = 1;
        terms[FIRST] = first[i] - contrasts->origins[i];
        terms[SECOND] = second[i] - contrasts->origins[i];
        terms[PRODUCT] = terms[FIRST] * terms[SECOND];
        terms[DRIFT] = start[i] - second[i];
    }
    grouped_add(&contrasts->sums, contrasts->terms);
}

/* Gives each observable's relative variance, and then each one's drift. */
static void evaluate(void *context, const double *means, double count, double *values)
{
    const struct contrasts *contrasts = context;
    const size_t observables = contrasts->averager->thermal.observable_count;
    for (size_t i = 0; i < observables; i++) {
        const double *terms = means + TERMS * i, used = count * terms[WEIGHT];
        const double first = terms[FIRST] / terms[WEIGHT], second = terms[SECOND] / terms[WEIGHT];
        const double variance =
            (terms[PRODUCT] / terms[WEIGHT] - first * second) * used / (used - 1);
        values[i] =
            used > 1.5 ? variance / pow(contrasts->origins[i] + (first + second) / 2, 2) : NAN;
        values[observables + i] = terms[DRIFT] / terms[WEIGHT];
    }
}

void contrasts_report(const struct contrasts *contrasts, struct results *results)
{
    const size_t count = results->count;
    struct resampled *found = allocate(2 * count, sizeof *found);
    grouped_estimate(&contrasts->sums,
                     (struct grouped_function){2 * count, evaluate, (void *)contrasts}, found);
    for (size_t i = 0; i < count; i++) {
        const struct observable *observable = &contrasts->averager->thermal.observables[i];
        if (!observable->quantity->is_derivative)
            results->relative_variances[i] = found[i].estimate;
        const double sigmas =
            fabs(found[count + i].estimate.value / found[count + i].estimate.error);
        if (observable->has_series && isfinite(sigmas) &&
            2 * gsl_cdf_tdist_Q(sigmas, (double)contrasts->sums.group_count - 1) < DRIFT_LEVEL)
            doubt_add(&results->summary.doubts, WARNING_DRIFT,
                      "%s drifts: over all samples, the start of the measurements differs from "
                      "their second half by %.3g sigma. Every sample has that bias, so the "
                      "errors do not show it; raise thermalization",
                      observable->name, sigmas);
    }
    free(found);
}
