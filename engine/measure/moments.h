/* The means of a stretch of samples, from which every static observable follows. */
#pragma once

#include "engine/measure/sample.h"

/* Groups of three, one for each Ising field, as for channels. Checkpoints depend on this order. */
enum moment_group {
    MOMENT_ENERGY = 0,
    MOMENT_ABS_M = 3,
    MOMENT_M2 = 6,
    MOMENT_M4 = 9,
    MOMENT_F = 12,
    MOMENT_STAGGERED_M2 = 15,
    MOMENT_STAGGERED_M4 = 18,
    MOMENT_BONDS = 21,
    MOMENT_FLIPS = 24, /* just one */
    MOMENT_COUNT = 25,
};

struct spread {
    double mean;
    double scatter; /* sum of (x - mean)^2 */
};

/* Means, and centred sums that lose no digits to a large mean. */
struct moments {
    uint64_t count;
    double mean[MOMENT_COUNT];
    double energy_scatter[SPIN_FIELDS][SPIN_FIELDS]; /* sum of (E_a - mean)(E_b - mean) */
    struct spread extra[]; /* one for each of the layout's extra channels */
};

/* The basic moments of a single sample. */
void moments_of_sample(const struct sample *sample, double out[MOMENT_COUNT]);

/* `extras` is the layout's number of extra channels. */
void moments_add(struct moments *into, const struct sample *sample, size_t extras);
void moments_merge(struct moments *into, const struct moments *other, size_t extras);

/* The covariance of the energies of two fields, which may be means of Ising fields. */
double moments_energy_covariance(const struct moments *moments, enum field a, enum field b);

/* An array of moments, whose size depends on the layout. */
struct blocks {
    size_t extras;
    size_t count;
    char *bytes;
};

/* Every block starts empty. */
struct blocks blocks_create(size_t extras, size_t count);
void blocks_release(struct blocks *blocks);

static inline size_t moments_size(size_t extras)
{
    return sizeof(struct moments) + extras * sizeof(struct spread);
}

static inline struct moments *blocks_at(const struct blocks *blocks, size_t index)
{
    return (void *)(blocks->bytes + index * moments_size(blocks->extras));
}

/* Merges neighbours among the first `count` blocks in place, empties the blocks that this frees,
 * and returns how many are left. */
size_t blocks_halve(const struct blocks *blocks, size_t count);
