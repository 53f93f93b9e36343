#include "engine/model/external.h"

struct couplings external_couplings(const struct system *system)
{
    struct couplings couplings = {{0}};
    const double unit = system->scale.temperature * (system->scale.counts_equal_spins ? 2 : 1);
    for (int field = 0; field < EXTERNAL_FIELDS; field++)
        if (system->external.of[field] != 0)
            couplings.of[field] = system->external.of[field] / unit;
    return couplings;
}

bool external_acts(const struct system *system)
{
    return system->external.of[FIELD_SIGMA] != 0 || system->external.of[FIELD_TAU] != 0;
}

bool external_polarizes(const struct system *system, enum field field)
{
    const double *of = system->external.of;
    if (system_is_potts(system) || field >= FIELD_OMEGA)
        return external_acts(system);
    return field == FIELD_SIGMA_TAU ? of[FIELD_SIGMA] != 0 && of[FIELD_TAU] != 0 : of[field] != 0;
}

bool external_forbids_transitions(const struct system *system)
{
    return external_acts(system) && system_is_potts(system) && system->states[FIELD_SIGMA] == 2 &&
           system_is_ferromagnetic(system);
}

bool external_couples_clusters(const struct system *system)
{
    enum field fields[2];
    system_fundamental_fields(system, fields);
    const enum field product = field_product(fields[0], fields[1]);
    return product != FIELD_SIGMA_TAU && system->external.of[product] != 0;
}

bool external_treats_alike(const struct system *system, enum field a, enum field b)
{
    const double of[SPIN_FIELDS] = {system->external.of[FIELD_SIGMA],
                                    system->external.of[FIELD_TAU]};
    return of[a] == of[b];
}

bool external_equal(const struct system *a, const struct system *b)
{
    const struct couplings x = external_couplings(a), y = external_couplings(b);
    return x.of[FIELD_SIGMA] == y.of[FIELD_SIGMA] && x.of[FIELD_TAU] == y.of[FIELD_TAU];
}

double external_log_weight(const struct system *system, const uint64_t outside[EXTERNAL_FIELDS])
{
    const struct couplings ghost = external_couplings(system);
    return -2 * (ghost.of[FIELD_SIGMA] * (double)outside[FIELD_SIGMA] +
                 ghost.of[FIELD_TAU] * (double)outside[FIELD_TAU]);
}
