#include "engine/analysis/statistics/grouped.h"

#include <assert.h>
#include <gsl/gsl_cdf.h>
#include <stdlib.h>

#include "engine/base/memory.h"

/* What is the same in every realization differs between the resamples by rounding alone. */
#define ROUNDING 1e-12

struct grouped grouped_create(size_t width, size_t expected, size_t most_groups)
{
    const size_t groups = MIN(expected, most_groups);
    return (struct grouped){width, expected, 0, groups,
                            allocate(groups * (1 + width), sizeof(double))};
}

void grouped_release(struct grouped *grouped)
{
    free(grouped->sums);
    *grouped = (struct grouped){0};
}

static double *sums_of(const struct grouped *grouped, size_t group)
{
    return grouped->sums + group * (1 + grouped->width);
}

void grouped_add(struct grouped *grouped, const double *row)
{
    assert(grouped->count < grouped->expected);
    double *sums = sums_of(grouped, grouped->count++ * grouped->group_count / grouped->expected);
    sums[0]++;
    for (size_t i = 0; i < grouped->width; i++)
        sums[1 + i] += row[i];
}

void grouped_means(const struct grouped *grouped, double *out)
{
    assert(grouped->count == grouped->expected);
    for (size_t i = 0; i < grouped->width; i++) {
        double sum = 0;
        for (size_t group = 0; group < grouped->group_count; group++)
            sum += sums_of(grouped, group)[1 + i];
        out[i] = sum / (double)grouped->count;
    }
}

void resampled_set_error(struct resampled *x, double error)
{
    const double length = sqrt(resampled_covariance(x, x));
    for (size_t i = 0; i < RESAMPLES; i++)
        x->shifts[i] = length > 0 && error > 0 ? (float)(x->shifts[i] * error / length) : 0;
    x->estimate.error = error;
}

void grouped_estimate(const struct grouped *grouped, struct grouped_function function,
                      struct resampled *out)
{
    const size_t groups = grouped->group_count, width = grouped->width,
                 wanted = function.value_count;
    const double count = (double)grouped->count;
    double *means = allocate(2 * width, sizeof *means), *rest = means + width;
    double *values = allocate(wanted, sizeof *values),
           *left_out = allocate(wanted * groups, sizeof *left_out);
    grouped_means(grouped, means);
    for (size_t group = 0; group < groups && groups > 1; group++) {
        const double *sums = sums_of(grouped, group);
        for (size_t i = 0; i < width; i++)
            rest[i] = means[i] + (sums[0] * means[i] - sums[1 + i]) / (count - sums[0]);
        function.evaluate(function.context, rest, count - sums[0], values);
        for (size_t i = 0; i < wanted; i++)
            left_out[i * groups + group] = values[i];
    }
    function.evaluate(function.context, means, count, values);
    const double student =
        groups > 1 ? gsl_cdf_tdist_Pinv(gsl_cdf_ugaussian_P(1), (double)groups - 1) : NAN;
    for (size_t i = 0; i < wanted; i++) {
        out[i] = resampled_of(values[i], left_out + i * groups, groups);
        const double error = student * out[i].estimate.error;
        resampled_set_error(&out[i], error > ROUNDING * fabs(values[i]) ? error : NAN);
    }
    free(left_out);
    free(values);
    free(means);
}
