#include "engine/measure/blocking.h"

#include <stdlib.h>

#include "engine/base/memory.h"

struct blocking_track blocking_track_of(const struct observable *observable,
                                        const struct system *system)
{
    const bool is_mean = observable->field >= FIELD_OMEGA && !system_is_potts(system);
    const size_t step = observable->field < FIELD_OMEGA ? observable->field : 0;
    return (struct blocking_track){(uint32_t)(observable->channel + step),
                                   is_mean ? (uint8_t)observable->field : 0,
                                   observable->quantity->power == 2};
}

struct blocking blocking_create(size_t count)
{
    struct blocking blocking = {count, allocate(count, sizeof *blocking.tracks),
                                .origins =
                                    allocate((2 + 2 * BLOCKING_LEVELS) * count, sizeof(double))};
    blocking.sums = blocking.origins + count;
    blocking.squares = blocking.sums + count;
    blocking.waiting = blocking.squares + BLOCKING_LEVELS * count;
    return blocking;
}

struct blocking blocking_for(const struct system *system, const struct layout *layout)
{
    size_t count;
    struct observable *observables = observables_list(system, layout, &count);
    const struct observable leading = observable_of("energy", leading_field(system));
    struct blocking blocking = blocking_create(count + 1);
    blocking.tracks[0] = blocking_track_of(&leading, system);
    blocking.count = 1;
    for (size_t i = 0; i < count; i++) {
        const struct blocking_track track = blocking_track_of(&observables[i], system);
        if (observables[i].has_series && blocking_find(&blocking, track) == blocking.count)
            blocking.tracks[blocking.count++] = track;
    }
    free(observables);
    return blocking;
}

void blocking_release(struct blocking *blocking)
{
    free(blocking->tracks);
    free(blocking->origins);
    *blocking = (struct blocking){0};
}

size_t blocking_find(const struct blocking *blocking, struct blocking_track track)
{
    size_t i = 0;
    while (i < blocking->count && (blocking->tracks[i].channel != track.channel ||
                                   blocking->tracks[i].field != track.field ||
                                   blocking->tracks[i].is_squared != track.is_squared))
        i++;
    return i;
}

static double channel_power(struct blocking_track track, const struct sample *sample, size_t step)
{
    const double value = sample_channel(sample, track.channel + step);
    return track.is_squared ? value * value : value;
}

static double track_value(struct blocking_track track, const struct sample *sample)
{
    if (track.field == 0)
        return channel_power(track, sample, 0);
    const double of[SPIN_FIELDS] = {channel_power(track, sample, 0),
                                    channel_power(track, sample, 1),
                                    channel_power(track, sample, 2)};
    return field_mean((enum field)track.field, of);
}

/* The blocks that wait are the set bits of the time, and a measurement carries as adding 1 does. */
void blocking_add(struct blocking *blocking, uint64_t time, const struct sample *sample)
{
    const size_t count = blocking->count;
    const unsigned last = (unsigned)__builtin_ctzll(~time);
    for (size_t i = 0; i < count; i++) {
        const double value = track_value(blocking->tracks[i], sample);
        if (time == 0)
            blocking->origins[i] = value;
        blocking->sums[i] = value - blocking->origins[i];
    }
    double *restrict sums = blocking->sums;
    for (unsigned level = 0; level <= last; level++) {
        double *restrict squares = blocking->squares + level * count, *restrict waiting =
                                                                          blocking->waiting +
                                                                          level * count;
        for (size_t i = 0; i < count; i++) {
            const double sum = sums[i];
            squares[i] += sum * sum;
            sums[i] += waiting[i];
            waiting[i] = sum;
        }
    }
}

/* The sum of all complete blocks at a level, which is that of the blocks that wait from
 * there up. */
static double total_from(const struct blocking *blocking, uint64_t count, size_t track,
                         unsigned level)
{
    double total = 0;
    for (; count >> level; level++)
        total += count >> level & 1 ? blocking->waiting[level * blocking->count + track] : 0;
    return total;
}

double blocking_mean(const struct blocking *blocking, uint64_t count, size_t track)
{
    return blocking->origins[track] + total_from(blocking, count, track, 0) / (double)count;
}

/* Of the complete blocks at a level: the scatter of their sums, over one less than their number. */
static double block_variance(const struct blocking *blocking, uint64_t count, size_t track,
                             unsigned level)
{
    const double total = total_from(blocking, count, track, level),
                 blocks = (double)(count >> level);
    return (blocking->squares[level * blocking->count + track] - total * total / blocks) /
           (blocks - 1);
}

/* Once B is long, a sum of B measurements has the variance B S - c, where S is 2 tau_int times that
 * of one. So block_variance is on average B S - c (1 + 1/n) for n blocks, and two levels give S. */
struct blocked_variances blocking_variances(const struct blocking *blocking, uint64_t count,
                                            size_t track, unsigned level)
{
    const double length = (double)(UINT64_C(1) << level), all = (double)count;
    const double lower = 1 + 1 / (double)(count >> level),
                 upper = 1 + 1 / (double)(count >> (level + 1));
    const double summed = (lower * block_variance(blocking, count, track, level + 1) -
                           upper * block_variance(blocking, count, track, level)) /
                          (length * (2 * lower - upper));
    return (struct blocked_variances){
        (block_variance(blocking, count, track, 0) * (all - 1) + summed) / all, summed};
}
