/* The samples of some runs, pooled into cells by their energies, in bounded memory.
 *
 * Reweighting gives samples of equal energy the same weight, whichever run they came from. So a
 * cell needs only the sums of its samples' moments, for each part that a resample leaves out.
 * Cells start 1/64 of a standard deviation wide, which on small lattices gives each energy a cell
 * of its own, and double in width whenever there would be too many. A width h changes a variance
 * by about h^2 / 12. */
#pragma once

#include "engine/analysis/job/reweight/energies.h"
#include "engine/analysis/job/reweight/terms.h"
#include "engine/analysis/statistics/resampled.h"
#include "engine/analysis/statistics/series/series.h"

enum { MAX_CELLS = 4096 };

/* A part of a histogram that holds so many samples is well visited. */
#define MIN_TAIL_SAMPLES 100

struct energy_cell {
    int64_t place[ENERGIES];
    struct vector energy_sum; /* of x - origin */
    double count;
    double log_weight; /* of its first sample; the sums count each sample relative to that one */
};

struct pooled_run {
    struct energy_spread spread;
    double tau;                   /* of the energy, in samples */
    double counts[RESAMPLES + 1]; /* in each part, and last in all */
};

/* The number of its independent samples. */
static inline double pooled_run_independent(const struct pooled_run *run)
{
    return run->counts[RESAMPLES] / (2 * fmax(run->tau, 0.5));
}

struct histogram {
    struct layout layout;
    size_t width;      /* of a row of sums: those of terms_list, and then of field_sums_list */
    size_t field_sums; /* where in a row the second kind start */
    size_t depth;      /* the rows of a cell: RESAMPLES + 1, or 1 while it holds a single part */
    size_t rank;
    struct vector axes[ENERGIES]; /* a cell's place is the floor of axis . (x - origin) */
    int halvings;                 /* of the axes, so far */
    struct vector origin;
    double *channel_origins; /* NULL until the first sample */

    size_t cell_count;
    struct energy_cell *cells;
    double *sums;    /* see histogram_sums */
    uint16_t *slots; /* a hash table of each cell's number plus 1 */

    size_t run_count;
    struct pooled_run *runs;
};

/* `steps` must span the differences between all the thetas of the runs and of those that they will
 * be reweighted to, and the direction of any derivative; the longest comes first. `typical` sets
 * the width of the cells. */
void histogram_create(struct histogram *histogram, const struct layout *layout,
                      const struct energy_spread *typical, const struct vector *steps,
                      size_t step_count);
void histogram_release(struct histogram *histogram);

/* Adds a run whose series has the columns of `layout`. That may differ from the histogram's own in
 * the algorithm's channels alone. A multicanonical run must be the only one. */
bool histogram_add(struct histogram *histogram, const struct series *series,
                   const struct layout *layout, const struct energy_spread *spread, double tau,
                   struct error *error);

/* A cell's sums over one part of every run, or with part = RESAMPLES over all. A channel that the
 * series does not hold sums to NAN. */
static inline double *histogram_sums(const struct histogram *histogram, size_t cell, size_t part)
{
    return histogram->sums + (cell * histogram->depth + part) * histogram->width;
}

/* What a resample keeps of a cell's count. With resample = RESAMPLES that is all. */
static inline double histogram_kept(const struct histogram *histogram, size_t cell, size_t resample)
{
    return histogram_sums(histogram, cell, RESAMPLES)[TERM_COUNT] -
           (resample < RESAMPLES ? histogram_sums(histogram, cell, resample)[TERM_COUNT] : 0);
}

/* The mean of x - origin in a cell. */
static inline struct vector histogram_energy(const struct histogram *histogram, size_t cell)
{
    return vector_add((struct vector){{0}},
                      1 / histogram_sums(histogram, cell, RESAMPLES)[TERM_COUNT],
                      histogram->cells[cell].energy_sum);
}
