#include "engine/measure/observable.h"

#include <math.h>
#include <stdio.h>

#include "engine/base/memory.h"

static double mean_of(const struct moments *moments, enum moment_group group, enum field field)
{
    return field_mean(field, moments->mean + group);
}

#define QUANTITY(name) \
    static double name(const struct moments *moments, const struct system *system, enum field field)

QUANTITY(energy) /* (4.15) */
{
    return mean_of(moments, MOMENT_ENERGY, field) / (double)system_bonds(system);
}

QUANTITY(specific_heat) /* (4.16) */
{
    return moments_energy_covariance(moments, field, field) / (double)system_bonds(system);
}

QUANTITY(chi) /* (4.14) */
{
    return mean_of(moments, MOMENT_M2, field) / (double)system_sites(system);
}

QUANTITY(f) /* (4.18) */
{
    return mean_of(moments, MOMENT_F, field) / (double)system_sites(system);
}

QUANTITY(xi) /* (4.17) */
{
    double ratio = mean_of(moments, MOMENT_M2, field) / mean_of(moments, MOMENT_F, field);
    return sqrt(ratio - 1) / (2 * sin(M_PI / system->size) * system->lattice->momentum);
}

static double cumulant(double m2, double m4)
{
    return 1 - m4 / (3 * m2 * m2);
}

QUANTITY(binder)
{
    (void)system;
    return cumulant(mean_of(moments, MOMENT_M2, field), mean_of(moments, MOMENT_M4, field));
}

QUANTITY(abs_magnetization)
{
    return mean_of(moments, MOMENT_ABS_M, field) / (double)system_sites(system);
}

QUANTITY(staggered_chi)
{
    return mean_of(moments, MOMENT_STAGGERED_M2, field) / (double)system_sites(system);
}

QUANTITY(staggered_binder)
{
    (void)system;
    return cumulant(mean_of(moments, MOMENT_STAGGERED_M2, field),
                    mean_of(moments, MOMENT_STAGGERED_M4, field));
}

QUANTITY(bonds) /* (A.2) */
{
    return mean_of(moments, MOMENT_BONDS, field) / (double)system_bonds(system);
}

double larger_eigenvalue(double a, double b, double c)
{
    return (a + c) / 2 + sqrt((a - c) * (a - c) / 4 + b * b);
}

/* The matrix (4.24). */
struct heat_matrix {
    double omega, mixed, sigma_tau, max;
};

static struct heat_matrix heat_matrix(const struct moments *moments, const struct system *system)
{
    struct heat_matrix c = {
        .omega = specific_heat(moments, system, FIELD_OMEGA),
        .mixed = moments_energy_covariance(moments, FIELD_OMEGA, FIELD_SIGMA_TAU) /
                 (double)system_bonds(system),
        .sigma_tau = specific_heat(moments, system, FIELD_SIGMA_TAU),
    };
    c.max = larger_eigenvalue(c.omega, c.mixed, c.sigma_tau);
    return c;
}

QUANTITY(specific_heat_max)
{
    (void)field;
    return heat_matrix(moments, system).max;
}

QUANTITY(specific_heat_min)
{
    (void)field;
    struct heat_matrix c = heat_matrix(moments, system);
    return fmax(c.omega + c.sigma_tau - c.max, 0);
}

QUANTITY(specific_heat_direction) /* (4.25b), from the row with less cancellation */
{
    (void)field;
    struct heat_matrix c = heat_matrix(moments, system);
    return c.omega > c.sigma_tau ? (c.sigma_tau - c.max) / c.mixed : c.mixed / (c.omega - c.max);
}

static bool has_geometry(const struct system *system)
{
    return system->lattice != NULL;
}

static bool has_two_fields(const struct system *system)
{
    return !system_is_potts(system);
}

static const struct quantity quantities[] = {
    {"energy", energy, .channels = CHANNEL_ENERGY, .power = 1},
    {"specific_heat", specific_heat, .family = PER_FIELD},
    {"chi", chi, .channels = CHANNEL_MAGNETIZATION, .power = 2},
    {"f", f, .exists = has_geometry},
    {"xi", xi, .exists = has_geometry},
    {"binder", binder, .family = PER_FIELD},
    {"abs_magnetization", abs_magnetization, .family = PER_FIELD},
    {"staggered_chi", staggered_chi, system_is_bipartite, .channels = CHANNEL_STAGGERED,
     .power = 2},
    {"staggered_binder", staggered_binder, .exists = system_is_bipartite},
    {"specific_heat_max", specific_heat_max, has_two_fields, .family = SINGLE},
    {"specific_heat_min", specific_heat_min, has_two_fields, .family = SINGLE},
    {"specific_heat_direction", specific_heat_direction, has_two_fields, .family = SINGLE},
    {"bonds", bonds, .family = PER_BOND_COUNT, .channels = CHANNEL_BONDS, .power = 1},
};

static struct observable observable_of(const struct quantity *quantity, enum field field)
{
    struct observable observable = {.quantity = quantity, .field = field};
    if (quantity->family == PER_FIELD)
        snprintf(observable.name, sizeof observable.name, "%s_%s", quantity->name,
                 field_names[field]);
    else
        snprintf(observable.name, sizeof observable.name, "%s",
                 quantity->family == SINGLE ? quantity->name
                                            : channel_names[(int)quantity->channels + (int)field]);
    return observable;
}

struct observable observable_energy(enum field field)
{
    return observable_of(&quantities[0], field);
}

size_t observables_list(const struct system *system, const struct algorithm *algorithm,
                        struct observable out[MAX_OBSERVABLES])
{
    const channel_set series = series_channels(algorithm, system);
    bool has_field[FIELD_COUNT];
    for (enum field field = 0; field < FIELD_COUNT; field++)
        has_field[field] = system_has_field(system, field);
    size_t count = 0;
    for (const struct quantity *each = quantities; each < quantities + LENGTH(quantities); each++) {
        for (enum field field = 0; field < FIELD_COUNT; field++) {
            const bool listed[] = {
                [PER_FIELD] = has_field[field],
                [SINGLE] = field == 0,
                [PER_BOND_COUNT] = field < FIELD_OMEGA && series >> (CHANNEL_BONDS + field) & 1,
            };
            if (!listed[each->family] || (each->exists && !each->exists(system)))
                continue;
            out[count] = observable_of(each, field);
            out[count++].has_series = each->power != 0 && series >> each->channels & 1;
        }
    }
    return count;
}

enum field leading_field(const struct system *system)
{
    return system_has_field(system, FIELD_POTTS) ? FIELD_POTTS : FIELD_OMEGA;
}
