/* The lags of rho in bands that widen with the lag. Neighbouring lags tell much the same about a
 * decay, so a dozen means over such bands stand for any number of lags. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_BANDS = 13 };

/* Band i holds the lags t with edges[i] < t <= edges[i + 1]. */
struct bands {
    size_t count;
    size_t edges[MAX_BANDS + 1]; /* from 0 */
};

/* They end at `last_lag` or before it. */
struct bands bands_up_to(size_t last_lag);

static inline size_t band_width(const struct bands *bands, size_t band)
{
    return bands->edges[band + 1] - bands->edges[band];
}

/* For each band, the sum of d(s) d(s - t) over its lags t and some times s. */
struct band_sums {
    double of[MAX_BANDS];
};

/* Follows one column's deviations d through a series. */
struct band_follower {
    const struct bands *bands;
    size_t mask;
    double *totals; /* the latest running sums of d, as a ring; the caller frees it */
};

/* Returns false if memory runs out. */
bool band_follower_create(const struct bands *bands, struct band_follower *out);

/* Takes the next values, which start at `position` in their replica. */
void band_follower_add(struct band_follower *follower, const double *values, size_t count,
                       uint64_t position, double mean, struct band_sums *sums);
