#include "engine/update/algorithm.h"

#include "engine/base/memory.h"

const struct algorithm *const algorithms[] = {
    &embedding_algorithm,  &direct_algorithm,     &wolff_algorithm,
    &reflection_algorithm, &metropolis_algorithm,
};
const size_t algorithm_count = LENGTH(algorithms);
_Static_assert(LENGTH(algorithms) <= MAX_ALGORITHMS, "raise MAX_ALGORITHMS");

channel_set series_channels(const struct algorithm *algorithm, const struct system *system)
{
    channel_set channels =
        CHANNELS_OF(CHANNEL_ENERGY) | CHANNELS_OF(CHANNEL_MAGNETIZATION) | algorithm->channels;
    if (system->lattice)
        channels |= CHANNELS_OF(CHANNEL_F);
    /* Without a negative coupling the staggered series is noise, and not worth its space. */
    if (system_is_bipartite(system) && system_has_negative_coupling(system))
        channels |= CHANNELS_OF(CHANNEL_STAGGERED);
    if (system_is_potts(system))
        for (int group = 0; group < CHANNEL_FLIPS; group += SPIN_FIELDS)
            channels &= ~CHANNELS_OF(group) | 1U << group;
    return channels;
}

bool tuning_is_possible(const struct algorithm *algorithm, const struct tuning *tuning)
{
    return algorithm_is_tuned(algorithm) == (tuning->clusters > 0) &&
           tuning->clusters <= tuning->flips && tuning->flips <= INT64_MAX;
}
