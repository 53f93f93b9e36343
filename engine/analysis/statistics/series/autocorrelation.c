/* Each segment of T values is padded to 2T and transformed once. Its spectrum is multiplied with
 * itself and with the previous segment's, shifted by T; the sum of these products is the transform
 * of the lagged sums up to lag T. */
#include "engine/analysis/statistics/series/autocorrelation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/statistics/series/fourier.h"

struct spectra {
    double *previous;
    double *sum;
};

struct transforms {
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
    struct transforms *transforms = context;
    const size_t length = transforms->fourier.length;
    for (size_t column = 0; column < transforms->column_count; column++) {
        struct spectra *spectra = &transforms->spectra[column];
        if (!spectra->sum)
            continue;
        if (segment->start == 0)
            memset(spectra->previous, 0, length * sizeof(double));
        double *current = transforms->current;
        for (size_t i = 0; i < segment->count; i++)
            current[i] = segment->columns[column][i] - transforms->means[column];
        memset(current + segment->count, 0, (length - segment->count) * sizeof(double));
        fourier_forward(&transforms->fourier, current);
        add_products(length, current, spectra->previous, spectra->sum);
        transforms->current = spectra->previous;
        spectra->previous = current;
    }
}

/* Turns the sums of products at each lag into rho. `pairs` has room for a number at each lag. */
static void normalise(const struct series *series, const double *sums, size_t lag_count,
                      double *pairs, double *rho)
{
    memset(pairs, 0, lag_count * sizeof *pairs);
    for (size_t replica = 0; replica < series->replica_count; replica++)
        for (size_t lag = 0; lag < MIN(lag_count, series->lengths[replica]); lag++)
            pairs[lag] += (double)(series->lengths[replica] - lag);
    for (size_t lag = 0; lag < lag_count; lag++)
        rho[lag] = pairs[lag] > 0 ? sums[lag] / pairs[lag] / (sums[0] / pairs[0]) : NAN;
}

/* The parts of a series are transformed apart, and their sums are added at the end. */
struct transform_work {
    const struct series *series;
    const double *means;
    size_t lag_count;
    double *const *rho;
    struct row_range parts[MAX_SERIES_PARTS];
    struct transforms of_part[MAX_SERIES_PARTS];
};

static bool transform_part(void *context, size_t part, struct error *error)
{
    struct transform_work *work = context;
    const size_t count = work->series->column_count, length = 2 * work->lag_count;
    struct transforms *transforms = &work->of_part[part];
    *transforms = (struct transforms){.column_count = count,
                                      .means = work->means,
                                      .spectra = allocate(count, sizeof(struct spectra)),
                                      .current = calloc(length, sizeof(double))};
    bool ok = fourier_create(length, &transforms->fourier) && transforms->current;
    for (size_t column = 0; ok && column < count; column++) {
        struct spectra *spectra = &transforms->spectra[column];
        if (!work->rho[column])
            continue;
        *spectra = (struct spectra){calloc(length, sizeof(double)), calloc(length, sizeof(double))};
        ok = spectra->previous && spectra->sum;
    }
    return ok ? series_walk_range(work->series, work->parts[part], work->lag_count, visit,
                                  transforms, error)
              : series_no_memory(error);
}

static void transforms_release(struct transforms *transforms)
{
    for (size_t column = 0; column < transforms->column_count; column++) {
        free(transforms->spectra[column].sum);
        free(transforms->spectra[column].previous);
    }
    free(transforms->current);
    free(transforms->spectra);
    fourier_destroy(&transforms->fourier);
}

bool autocorrelation_compute(const struct series *series, const double *means, size_t lag_count,
                             double *const *rho, struct error *error)
{
    struct transform_work work = {series, means, lag_count, .rho = rho};
    const size_t parts = series_cut(series, series_most_parts(lag_count), work.parts);
    const bool ok = series_share(series, parts, transform_part, &work, error);
    for (size_t column = 0; ok && column < series->column_count; column++) {
        double *sum = work.of_part->spectra[column].sum;
        if (!sum)
            continue;
        for (size_t part = 1; part < parts; part++)
            for (size_t i = 0; i < 2 * lag_count; i++)
                sum[i] += work.of_part[part].spectra[column].sum[i];
        fourier_inverse(&work.of_part->fourier, sum);
        normalise(series, sum, lag_count, work.of_part->current, rho[column]);
    }
    for (size_t part = 0; part < parts; part++)
        transforms_release(&work.of_part[part]);
    return ok;
}
