#include "engine/measure/moments.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

void moments_of_sample(const struct sample *sample, double out[MOMENT_COUNT])
{
    for (int field = 0; field < SPIN_FIELDS; field++) {
        const double *channel = sample->channel + field;
        const double m = channel[CHANNEL_MAGNETIZATION], staggered = channel[CHANNEL_STAGGERED];
        double *mean = out + field;
        mean[MOMENT_ENERGY] = channel[CHANNEL_ENERGY];
        mean[MOMENT_ABS_M] = fabs(m);
        mean[MOMENT_M2] = m * m;
        mean[MOMENT_M4] = mean[MOMENT_M2] * mean[MOMENT_M2];
        mean[MOMENT_F] = channel[CHANNEL_F];
        mean[MOMENT_STAGGERED_M2] = staggered * staggered;
        mean[MOMENT_STAGGERED_M4] = mean[MOMENT_STAGGERED_M2] * mean[MOMENT_STAGGERED_M2];
        mean[MOMENT_BONDS] = channel[CHANNEL_BONDS];
    }
    out[MOMENT_FLIPS] = sample->channel[CHANNEL_FLIPS];
}

/* Merging follows the pairwise update of Chan, Golub and LeVeque: the mean moves by `share` of the
 * step between the two means, and the scatter gains the square of that step times `weight`. */
struct merger {
    double share, weight;
};

static struct merger merger_of(uint64_t count, uint64_t other_count)
{
    const double share = (double)other_count / (double)(count + other_count);
    return (struct merger){share, share * (double)count};
}

static void merge_spread(struct spread *into, struct spread other, struct merger merger)
{
    const double step = other.mean - into->mean;
    into->mean += merger.share * step;
    into->scatter += other.scatter + step * step * merger.weight;
}

void moments_merge(struct moments *into, const struct moments *other, size_t extras)
{
    if (other->count == 0)
        return;
    const struct merger merger = merger_of(into->count, other->count);
    double step[MOMENT_COUNT];
    for (int i = 0; i < MOMENT_COUNT; i++) {
        step[i] = other->mean[i] - into->mean[i];
        into->mean[i] += merger.share * step[i];
    }
    for (int a = 0; a < SPIN_FIELDS; a++)
        for (int b = 0; b < SPIN_FIELDS; b++)
            into->energy_scatter[a][b] +=
                other->energy_scatter[a][b] +
                step[MOMENT_ENERGY + a] * step[MOMENT_ENERGY + b] * merger.weight;
    for (size_t i = 0; i < extras; i++)
        merge_spread(&into->extra[i], other->extra[i], merger);
    into->count += other->count;
}

void moments_add(struct moments *into, const struct sample *sample, size_t extras)
{
    for (size_t i = 0; i < extras; i++)
        merge_spread(&into->extra[i], (struct spread){sample->extra[i], 0},
                     merger_of(into->count, 1));
    struct moments one = {.count = 1};
    moments_of_sample(sample, one.mean);
    moments_merge(into, &one, 0);
}

double moments_energy_covariance(const struct moments *moments, enum field a, enum field b)
{
    double with_b[SPIN_FIELDS];
    for (int field = 0; field < SPIN_FIELDS; field++)
        with_b[field] = field_mean(b, moments->energy_scatter[field]);
    return field_mean(a, with_b) / (double)moments->count;
}

struct blocks blocks_create(size_t extras, size_t count)
{
    return (struct blocks){extras, count, allocate(count, moments_size(extras))};
}

void blocks_release(struct blocks *blocks)
{
    free(blocks->bytes);
    *blocks = (struct blocks){0};
}

size_t blocks_halve(const struct blocks *blocks, size_t count)
{
    const size_t size = moments_size(blocks->extras), left = (count + 1) / 2;
    for (size_t i = 0; i < count; i += 2) {
        memmove(blocks_at(blocks, i / 2), blocks_at(blocks, i), size);
        if (i + 1 < count)
            moments_merge(blocks_at(blocks, i / 2), blocks_at(blocks, i + 1), blocks->extras);
    }
    memset(blocks_at(blocks, left), 0, (count - left) * size);
    return left;
}
