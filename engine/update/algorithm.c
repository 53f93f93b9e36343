#include "engine/update/algorithm.h"

#include <math.h>

#include "engine/base/memory.h"

const struct algorithm *const algorithms[] = {
    &embedding_algorithm,  &direct_algorithm,     &wolff_algorithm,
    &reflection_algorithm, &metropolis_algorithm, &multicanonical_algorithm,
};
const size_t algorithm_count = LENGTH(algorithms);
_Static_assert(LENGTH(algorithms) <= MAX_ALGORITHMS, "raise MAX_ALGORITHMS");

/* A multicanonical chain needs about as many sweeps as it has sites to cross its range once. */
uint64_t algorithm_measuring_interval(const struct algorithm *algorithm,
                                      const struct system *system)
{
    enum { LONGEST = 16 };
    const uint64_t interval = (uint64_t)sqrt((double)system_sites(system)) / 4;
    return algorithm_is_weighted(algorithm) ? MIN(MAX(interval, 1), LONGEST) : 1;
}

bool tuning_is_possible(const struct algorithm *algorithm, const struct tuning *tuning)
{
    return algorithm_is_tuned(algorithm) == (tuning->clusters > 0) &&
           tuning->clusters <= tuning->flips && tuning->flips <= INT64_MAX &&
           weights_are_sound(&tuning->weights);
}
