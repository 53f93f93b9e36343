/* Each segment of T values is padded to 2T and transformed once. Its spectrum is multiplied with
 * itself and with the previous segment's, shifted by T; the sum of these products is the transform
 * of the lagged sums up to lag T. */
#include "engine/analysis/autocorrelation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/fourier.h"

struct spectra {
    double *previous;
    double *sum;
};

struct correlator {
    struct fourier fourier;
    size_t column_count;
    const double *means;
    struct spectra *spectra; /* both NULL for a column that is skipped */
    double *current;
};

static void add_products(size_t length, const double *now, const double *before, double *sum)
{
    sum[0] += now[0] * (now[0] + before[0]);
    double sign = -1; /* a shift by half the length negates every other frequency */
    for (size_t i = 1; i + 1 < length; i += 2, sign = -sign) {
        double real = now[i] + sign * before[i], imaginary = now[i + 1] + sign * before[i + 1];
        sum[i] += real * now[i] + imaginary * now[i + 1];
        sum[i + 1] += real * now[i + 1] - imaginary * now[i];
    }
    sum[length - 1] += now[length - 1] * (now[length - 1] + sign * before[length - 1]);
}

static void visit(void *context, const struct segment *segment)
{
    struct correlator *correlator = context;
    const size_t length = correlator->fourier.length;
    for (size_t column = 0; column < correlator->column_count; column++) {
        struct spectra *spectra = &correlator->spectra[column];
        if (!spectra->sum)
            continue;
        if (segment->start == 0)
            memset(spectra->previous, 0, length * sizeof(double));
        double *current = correlator->current;
        for (size_t i = 0; i < segment->count; i++)
            current[i] = segment->columns[column][i] - correlator->means[column];
        memset(current + segment->count, 0, (length - segment->count) * sizeof(double));
        fourier_forward(&correlator->fourier, current);
        add_products(length, current, spectra->previous, spectra->sum);
        correlator->current = spectra->previous;
        spectra->previous = current;
    }
}

/* How many products there are at each lag. */
static double *count_pairs(const struct series *series, size_t lag_count)
{
    double *pairs = allocate(lag_count, sizeof *pairs);
    for (size_t replica = 0; replica < series->replica_count; replica++)
        for (size_t lag = 0; lag < MIN(lag_count, series->lengths[replica]); lag++)
            pairs[lag] += (double)(series->lengths[replica] - lag);
    return pairs;
}

bool autocorrelation_compute(const struct series *series, const double *means, size_t lag_count,
                             double *const *rho, struct error *error)
{
    const size_t length = 2 * lag_count;
    struct correlator correlator = {fourier_create(length), series->column_count, means,
                                    allocate(series->column_count, sizeof(struct spectra)),
                                    allocate(length, sizeof(double))};
    for (size_t column = 0; column < series->column_count; column++)
        if (rho[column])
            correlator.spectra[column] = (struct spectra){allocate(length, sizeof(double)),
                                                          allocate(length, sizeof(double))};
    bool ok = series_walk(series, lag_count, visit, &correlator, error);
    double *pairs = count_pairs(series, lag_count);
    for (size_t column = 0; column < series->column_count; column++) {
        double *sum = correlator.spectra[column].sum;
        if (ok && rho[column]) {
            fourier_inverse(&correlator.fourier, sum);
            for (size_t lag = 0; lag < lag_count; lag++)
                rho[column][lag] =
                    pairs[lag] > 0 ? sum[lag] / pairs[lag] / (sum[0] / pairs[0]) : NAN;
        }
        free(sum);
        free(correlator.spectra[column].previous);
    }
    free(pairs);
    free(correlator.current);
    free(correlator.spectra);
    fourier_destroy(&correlator.fourier);
    return ok;
}
