#include "engine/measure/magnetization.h"

/* A site in state 0 has the component e = 1 along it, and any other -1 / (q - 1). So delta is
 * (1 + (q - 1) e) / q, and s is 2 delta - 1. */
struct energy_form field_energy_form(const struct system *system)
{
    const bool counts = system->scale.counts_equal_spins;
    struct energy_form form = {0};
    for (int field = 0; field < EXTERNAL_FIELDS; field++) {
        const double h = system->external.of[field], q = system->states[field];
        form.constant -= h * (counts ? 1 / q : 2 / q - 1) * (double)system_sites(system);
        form.slope[field] = -h * (counts ? 1 : 2) * (q - 1) / q;
    }
    return form;
}

static bool has_vector(const struct system *system, enum field field)
{
    return (field != FIELD_TAU && system->states[FIELD_SIGMA] > 2) ||
           (field != FIELD_SIGMA && system->states[FIELD_TAU] > 2);
}

static double aligned_magnetization(const struct system *system, const struct sample *sample,
                                    enum field field)
{
    return has_vector(system, field) ? sample->aligned[field]
                                     : sample->channel[CHANNEL_MAGNETIZATION + (int)field];
}

double field_energy(const struct energy_form *form, const struct system *system,
                    const struct sample *sample)
{
    const field_set fields = distinct_fields(system);
    double energy = form->constant;
    for (enum field field = FIELD_SIGMA; fields >> field & 1; field++)
        energy += form->slope[field] * aligned_magnetization(system, sample, field);
    return energy;
}

static double sites_of(const struct averages *averages)
{
    return (double)system_sites(averages->system);
}

/* Of the component of one Ising field. A model with one field has only sigma's. */
static struct spread spread_of(const struct averages *averages, enum field field)
{
    return averages->extra[field % placed_channels(averages->placed)];
}

static double magnetization(const struct averages *averages)
{
    return averages_of_field(averages, 0) / sites_of(averages);
}

/* (<M^2> - <M>^2) / V. The field leaves the other states alike, so <M> lies along state 0. */
static double connected_chi(const struct averages *averages)
{
    double of[SPIN_FIELDS];
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++) {
        const struct spread m = spread_of(averages, field);
        const bool is_vector =
            has_vector(averages->system, system_is_potts(averages->system) ? FIELD_SIGMA : field);
        of[field] = is_vector ? averages->moments->mean[MOMENT_M2 + field] - m.mean * m.mean
                              : m.scatter / (double)averages->moments->count;
    }
    return field_mean(averages->field, of) / sites_of(averages);
}

/* The same for the component along state 0 alone, which is the one that responds to the field. */
static double longitudinal_chi(const struct averages *averages)
{
    double of[SPIN_FIELDS];
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++)
        of[field] = spread_of(averages, field).scatter / (double)averages->moments->count;
    return field_mean(averages->field, of) / sites_of(averages);
}

/* <M> adds nothing to F, which is therefore connected as it stands. */
static double xi(const struct averages *averages)
{
    const double f = field_mean(averages->field, averages->moments->mean + MOMENT_F);
    return geometry_correlation_length(&averages->system->geometry,
                                       connected_chi(averages) * sites_of(averages) / f);
}

/* With disorder the mean spin differs from site to site, and that pattern would count in F. */
static bool has_connected_f(const struct system *system)
{
    return geometry_has_momentum(&system->geometry) && !system_is_disordered(system);
}

static bool has_vectors(const struct system *system)
{
    return has_vector(system, FIELD_SIGMA_TAU);
}

static size_t aligned_width(const struct layout_request *request)
{
    return system_is_in_field(request->system);
}

static size_t hamiltonian_width(const struct layout_request *request)
{
    return system_is_in_field(request->system) && !system_is_disordered(request->system);
}

static void measure_aligned(const struct configuration *configuration,
                            const struct placed_extra *placed, void *scratch, double *out)
{
    (void)scratch;
    for (enum field field = FIELD_SIGMA; placed->fields >> field & 1; field++)
        out[field] = aligned_magnetization(configuration->system, configuration->sample, field);
}

struct energy_forms {
    struct energy_form bonds, field;
};

static void *lay_out_forms(const struct system *system, struct arena *arena)
{
    struct energy_forms *forms = arena_take(arena, 1, sizeof *forms);
    if (forms)
        *forms = (struct energy_forms){hamiltonian_form(system), field_energy_form(system)};
    return forms;
}

/* Where each bond has couplings of its own, an earlier extra has measured their part of H. */
static double bond_energy(const struct energy_form *form, const struct configuration *configuration)
{
    const struct placed_extra *measured = layout_bond_energy(configuration->layout);
    if (measured)
        return configuration->sample->extra[measured->offset];
    double energy = form->constant;
    for (int field = 0; field < SPIN_FIELDS; field++)
        energy += form->slope[field] * configuration->sample->channel[CHANNEL_ENERGY + field];
    return energy;
}

static void measure_hamiltonian(const struct configuration *configuration,
                                const struct placed_extra *placed, void *scratch, double *out)
{
    (void)placed;
    const struct energy_forms *forms = scratch;
    *out = field_energy(&forms->field, configuration->system, configuration->sample) +
           bond_energy(&forms->bonds, configuration);
}

/* In a field, these stand in for those of quantities.c that have the same names. */
static const struct quantity aligned_quantities[] = {
    {"magnetization", magnetization, .power = 1},
    {"connected_chi", connected_chi, .is_thermal_variance = true},
    {"longitudinal_chi", longitudinal_chi, .exists = has_vectors},
    {"xi", xi, .exists = has_connected_f},
    {0},
};

const struct extra aligned_extra = {
    .name = "aligned_magnetization",
    .width = aligned_width,
    .fields = distinct_fields,
    .measure = measure_aligned,
    .quantities = aligned_quantities,
};

const struct extra field_hamiltonian_extra = {
    .name = "hamiltonian",
    .width = hamiltonian_width,
    .lay_out = lay_out_forms,
    .measure = measure_hamiltonian,
    .quantities = hamiltonian_quantities,
};
