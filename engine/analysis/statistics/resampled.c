#include "engine/analysis/statistics/resampled.h"

struct resampled resampled_of(double value, const double *left_out, size_t count)
{
    if (!isfinite(value))
        return NO_RESAMPLED;
    struct resampled out = {.estimate = {value, jackknife_error(left_out, count)}};
    if (isnan(out.estimate.error))
        return out;
    double mean = 0, shifts[RESAMPLES] = {0}, squares = 0;
    for (size_t i = 0; i < count; i++)
        mean += (left_out[i] - value) / (double)count;
    for (size_t i = 0; i < count; i++)
        shifts[i * RESAMPLES / count] += left_out[i] - value - mean;
    for (size_t i = 0; i < RESAMPLES; i++)
        squares += shifts[i] * shifts[i];
    for (size_t i = 0; i < RESAMPLES && squares > 0; i++)
        out.shifts[i] = (float)(shifts[i] * out.estimate.error / sqrt(squares));
    return out;
}

struct resampled resampled_map(const struct resampled *x, double value, double derivative)
{
    if (!isfinite(value))
        return NO_RESAMPLED;
    struct resampled out = {.estimate = {value, fabs(derivative) * x->estimate.error}};
    for (size_t i = 0; i < RESAMPLES; i++)
        out.shifts[i] = (float)(derivative * x->shifts[i]);
    return out;
}

double resampled_covariance(const struct resampled *a, const struct resampled *b)
{
    double sum = 0;
    for (size_t i = 0; i < RESAMPLES; i++)
        sum += (double)a->shifts[i] * b->shifts[i];
    return sum;
}

struct resampled resampled_sum(const struct resampled *const *terms, const double *weights,
                               size_t count)
{
    struct resampled out = {0};
    for (size_t term = 0; term < count; term++) {
        out.estimate.value += weights[term] * terms[term]->estimate.value;
        for (size_t i = 0; i < RESAMPLES; i++)
            out.shifts[i] += (float)(weights[term] * terms[term]->shifts[i]);
    }
    const double variance = resampled_covariance(&out, &out);
    out.estimate.error = variance > 0 ? sqrt(variance) : NAN;
    return out;
}
