#include "engine/update/ghost.h"

#include <math.h>

bool ghost_prepare(struct ghost *ghost, const struct system *system, const struct move *move,
                   double scale)
{
    const struct couplings couplings = couplings_scaled(external_couplings(system), scale);
    *ghost = (struct ghost){.states = 2};
    /* With sigma tau held, sigma and tau flip together. */
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++) {
        if (field == move->held || couplings.of[field] == 0)
            continue;
        ghost->states = system->states[field];
        ghost->fields[ghost->count] = field;
        ghost->couplings[ghost->count++] = couplings.of[field];
    }
    return ghost->count > 0;
}

/* The spins as they stand, or state 0, weigh exp(gain) times as much as each alternative. */
uint64_t ghost_threshold(const struct ghost *ghost, int32_t pull, int32_t second_pull)
{
    const double gain = 2 * (ghost->couplings[0] * pull + ghost->couplings[1] * second_pull);
    return probability_threshold(
        1 / (1 + (ghost->states == 2 ? exp(gain) : (ghost->states - 1) * exp(-gain))));
}
