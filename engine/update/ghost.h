/* How a move that updates all clusters at once meets an external field.
 *
 * The field is a bond from every site to a ghost spin (see external.h). These bonds are summed over
 * rather than drawn: once the other bonds are given, each cluster takes its new state by itself,
 * with the weight of its sites' bonds to the ghost. That is exact for either sign of the field and
 * of the couplings, and it pins no cluster whose spins cancel, as those of an
 * antiferromagnet do. */
#pragma once

#include "engine/model/external.h"
#include "engine/update/move.h"
#include "engine/update/stream.h"

enum { GHOST_KNOWN_PULLS = 64 };

/* A cluster's pull on a field is the sum of its Ising spins, or its size if the field has more
 * states. Such a cluster has all its sites in one state. */
struct ghost {
    uint32_t states;
    size_t count; /* of the fields that the move changes and the ghost is coupled to; perhaps 0 */
    enum field fields[EXTERNAL_FIELDS];
    double couplings[EXTERNAL_FIELDS];
    uint64_t known[GHOST_KNOWN_PULLS]; /* the thresholds of small pulls, or 0 until they are met */
};

/* `scale` multiplies the external fields. Returns whether the move feels them. */
bool ghost_prepare(struct ghost *ghost, const struct system *system, const struct move *move,
                   double scale);

/* The chance that such a cluster flips, or with more than two states that it takes state 0. */
uint64_t ghost_threshold(const struct ghost *ghost, int32_t pull, int32_t second_pull);

/* With two states, 1 if the cluster flips and 0 if not. With more, its new state. `second_pull` is
 * 0 unless the ghost has two fields. */
static inline uint32_t ghost_choose(struct ghost *ghost, int32_t pull, int32_t second_pull,
                                    struct random_block *generator)
{
    const uint32_t place = (uint32_t)pull + GHOST_KNOWN_PULLS / 2;
    const bool is_small = place < GHOST_KNOWN_PULLS && second_pull == 0;
    uint64_t threshold = is_small ? ghost->known[place] : 0;
    if (threshold == 0) {
        threshold = ghost_threshold(ghost, pull, second_pull);
        if (is_small)
            ghost->known[place] = threshold;
    }
    const bool happens = random_next(generator) < threshold;
    if (ghost->states == 2)
        return happens;
    const uint32_t other = 1 + random_below(generator, ghost->states - 1);
    return happens ? 0 : other;
}
