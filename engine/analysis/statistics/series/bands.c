#include "engine/analysis/statistics/series/bands.h"

#include <stdlib.h>
#include <string.h>

#include "engine/analysis/statistics/series/fourier.h"

static const size_t multiples[MAX_BANDS] = {1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96};

struct bands bands_up_to(size_t last_lag)
{
    const size_t most = multiples[MAX_BANDS - 1], unit = MAX((last_lag + most / 2) / most, 1);
    struct bands bands = {0};
    for (; bands.count < MAX_BANDS && multiples[bands.count] * unit <= last_lag; bands.count++)
        bands.edges[bands.count + 1] = multiples[bands.count] * unit;
    return bands;
}

bool band_follower_create(const struct bands *bands, struct band_follower *out)
{
    const size_t length = power_of_two_from(bands->edges[bands->count] + 1);
    *out = (struct band_follower){bands, length - 1, calloc(length, sizeof(double))};
    return out->totals != NULL;
}

void band_follower_add(struct band_follower *follower, const double *values, size_t count,
                       uint64_t position, double mean, struct band_sums *sums)
{
    const struct bands *bands = follower->bands;
    const size_t mask = follower->mask;
    double *totals = follower->totals; /* at s, the sum of d before s */
    if (position == 0)
        memset(totals, 0, (mask + 1) * sizeof *totals);
    struct band_sums added = *sums;
    for (uint64_t s = position; s < position + count; s++) {
        const double deviation = values[s - position] - mean, total = totals[s & mask];
        double near = total;
        for (size_t band = 0; band < bands->count; band++) {
            const double far = totals[(s - bands->edges[band + 1]) & mask];
            added.of[band] += deviation * (near - far);
            near = far;
        }
        totals[(s + 1) & mask] = total + deviation;
    }
    *sums = added;
}
