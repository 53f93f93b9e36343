#include "engine/analysis/job/phases/in_field.h"

#include <math.h>

#include "engine/analysis/job/reweight/field_sums.h"
#include "engine/model/external.h"
#include "engine/model/first_order.h"

/* These only decide on a warning, and so are generous. A strong field ends the jump, the sooner the
 * fewer states there are; the first is in log weight for each site and state. A weaker field moves
 * the jump by its share of the bonds' log weight, times the ratio of the jumps in M and in the
 * energy, which is at most the second. */
#define ENDING_FIELD 0.005
#define MOST_SHIFT 4
#define MARGIN 0.01

bool field_explains_gap(const struct system *system, struct vector difference)
{
    const double whole = vector_dot(linear_energy_of(system).slopes, difference),
                 of_bonds = whole - vector_dot(linear_field_energy_of(system).slopes, difference);
    return fabs(of_bonds) < fabs(whole) / 2;
}

struct favoured_states favoured_states_of(const struct system *system, uint32_t states,
                                          field_set ordering, const double order[SPIN_FIELDS])
{
    struct favoured_states out = {states, states};
    const struct couplings ghost = external_couplings(system);
    for (int field = 0; field < EXTERNAL_FIELDS; field++) {
        const uint32_t q = system->states[field], best = ghost.of[field] > 0 ? 1 : q - 1;
        const bool orders = ordering >> field & 1 || system_is_potts(system);
        if (ghost.of[field] == 0 || !orders || out.count % q != 0)
            continue;
        const double loss =
            2 * fabs(ghost.of[field]) * sqrt(order[field]) * (double)system_sites(system);
        out.count = out.count / q * best;
        out.weight *= (best + (q - best) * exp(-loss)) / q;
    }
    return out;
}

bool field_may_move_jump_here(const struct system *system)
{
    struct system bare = *system;
    bare.external = (struct external){0};
    if (!external_acts(system) || !is_known_first_order(&bare))
        return false;
    const struct first_order_point point = first_order_point_of(&bare);
    const struct couplings ghost = external_couplings(system);
    const double gain = 2 * (fabs(ghost.of[FIELD_SIGMA]) + fabs(ghost.of[FIELD_TAU]));
    /* A field against state 0 leaves the others to order, nearly as they did. */
    if (system_is_potts(system) && ghost.of[FIELD_SIGMA] < 0)
        return point.ratio < 1 + MARGIN && point.ratio > 1 - MARGIN - 1 / point.states;
    const double share =
        gain * (double)system_sites(system) / (point.log_weight * (double)system_bonds(system));
    return gain < ENDING_FIELD * point.states && point.ratio < 1 + MARGIN &&
           point.ratio > 1 - MARGIN - MOST_SHIFT * share;
}
