/* A series cut into about a thousand bins, none of which spans two replicas, with each column's
 * sums in each. Jackknives and diagnostics work on these. */
#pragma once

#include "engine/analysis/statistics/series/bands.h"
#include "engine/analysis/statistics/series/series.h"

/* The most rows that a walk through bins reads at once. */
enum { BINS_SEGMENT = 2048 };

struct bin {
    size_t replica;
    uint64_t start; /* within the replica */
    uint64_t count;
};

struct bins {
    size_t count;
    struct bin *items;
    uint64_t length; /* of the whole series */
};

/* Sums of the deviations d(t) from a column's mean. */
struct bin_sums {
    double deviation;
    double square;
    double lag_1;  /* d(t) d(t - 1) */
    double window; /* d(t) (d(t - 1) + ... + d(t - W)) */
};

struct extreme {
    double value;
    size_t replica;
    uint64_t position;
};

struct range {
    double low, high;
};

struct column_summary {
    double mean;
    double variance; /* exactly 0 for a constant column */
    struct extreme lowest, highest;
    struct bin_sums *sums; /* for each bin */
    struct range *ranges;  /* of the values in each bin */
};

/* The one column whose tau_exp is wanted. */
struct banded_column {
    size_t index;
    struct bands bands;
    struct band_sums *sums; /* for each bin */
};

/* Each function that takes an error fails with ERROR_SYSTEM if memory runs out, or with the
 * series' own error if it cannot be read. */

/* Every replica that is not empty gets at least one bin. The caller frees out->items. */
bool bins_cut(const struct series *series, struct bins *out, struct error *error);

/* Fills everything but the lagged sums. The summaries start as zeros, and the caller frees the
 * `sums` and `ranges` of each, even after a failure. */
bool bins_summarise(const struct series *series, const struct bins *bins,
                    struct column_summary *const *columns, struct error *error);

/* Fills the lagged sums of each column whose window is not 0. The caller frees banded->sums, even
 * after a failure. */
bool bins_add_lags(const struct series *series, const struct bins *bins,
                   struct column_summary *const *columns, const size_t *windows,
                   struct banded_column *banded, struct error *error);

/* Bins [first, end) taken together. */
struct bin_sums bins_sum(const struct bin_sums *sums, size_t first, size_t end);
uint64_t bins_length(const struct bins *bins, size_t first, size_t end);

/* The bin after the last one of the replica that holds bin `first`. */
size_t bins_replica_end(const struct bins *bins, size_t first);

/* The first bin of one of `group_count` groups of about equal length. The group after the last
 * starts at the end. */
static inline size_t bins_group_start(const struct bins *bins, size_t group, size_t group_count)
{
    return group * bins->count / group_count;
}

/* As series_walk, but only through bins [first, end). */
bool bins_walk(const struct series *series, const struct bins *bins, size_t first, size_t end,
               void (*on_segment)(void *context, const struct segment *segment), void *context,
               struct error *error);
