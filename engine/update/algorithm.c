#include "engine/update/algorithm.h"

#include "engine/base/memory.h"

const struct algorithm *const algorithms[] = {
    &embedding_algorithm,  &direct_algorithm,     &wolff_algorithm,
    &reflection_algorithm, &metropolis_algorithm,
};
const size_t algorithm_count = LENGTH(algorithms);
_Static_assert(LENGTH(algorithms) <= MAX_ALGORITHMS, "raise MAX_ALGORITHMS");

bool tuning_is_possible(const struct algorithm *algorithm, const struct tuning *tuning)
{
    return algorithm_is_tuned(algorithm) == (tuning->clusters > 0) &&
           tuning->clusters <= tuning->flips && tuning->flips <= INT64_MAX;
}
