#include "engine/measure/hamiltonian.h"

#include <math.h>

#include "engine/model/external.h"
#include "engine/model/spins.h"

bool system_has_uniform_couplings(const struct system *system)
{
    return system->graph ? !system->graph->couplings : !system_is_disordered(system);
}

/* A bond's couplings multiply s = +-1, which says whether its two spins are equal. The channels sum
 * the product e of the two spins as unit vectors, and s = offset + slope e. With 3 states, equal
 * spins have e = 1 and others e = -1/2, so s = -1/3 + 4/3 e. With 2 states, s = e. */
struct sign_form {
    double offset, slope;
};

static struct sign_form sign_form_of(uint32_t states)
{
    return (struct sign_form){(2.0 - states) / states, 2.0 * (states - 1) / states};
}

/* The part of a bond's log weight that does not depend on its spins. Without a tau, J' couples
 * nothing; and the Potts convention, delta = (s + 1) / 2, adds the coupling once more. */
static double bond_constant(const struct system *system, const double *of)
{
    return (system_is_potts(system) ? -of[FIELD_TAU] : 0) +
           (system->scale.counts_equal_spins ? of[FIELD_SIGMA] + of[FIELD_SIGMA_TAU] : 0);
}

struct energy_form log_weight_form(const struct system *system, struct couplings couplings)
{
    const struct sign_form s = sign_form_of(system->states[0]), t = sign_form_of(system->states[1]);
    const double j = couplings.of[FIELD_SIGMA], jp = couplings.of[FIELD_TAU],
                 k = couplings.of[FIELD_SIGMA_TAU];
    const double constant = j * s.offset + jp * t.offset + k * s.offset * t.offset +
                            bond_constant(system, couplings.of);
    return (struct energy_form){
        constant * (double)system_bonds(system),
        {s.slope * (j + k * t.offset), t.slope * (jp + k * s.offset), k * s.slope * t.slope}};
}

double site_log_weight(const struct system *system)
{
    size_t count;
    const struct couplings *all = system_couplings(system, &count);
    double sum = 0;
    for (const struct couplings *each = all; each < all + count; each++) {
        const double j = each->of[FIELD_SIGMA], jp = each->of[FIELD_TAU],
                     k = each->of[FIELD_SIGMA_TAU];
        sum += system_is_potts(system) ? fabs(j + k) : fmax(fabs(j), fabs(jp)) + fabs(k);
    }
    const struct couplings ghost = external_couplings(system);
    return 4 * sum / (double)count * (double)system_bonds(system) / (double)system_sites(system) +
           2 * fmax(fabs(ghost.of[FIELD_SIGMA]), fabs(ghost.of[FIELD_TAU]));
}

struct energy_form hamiltonian_form(const struct system *system)
{
    /* The Potts model's H = -sum delta stands as it is, even at beta = 0. */
    const bool potts = system->scale.counts_equal_spins;
    const double factor = potts ? -1 : -system->scale.temperature;
    struct energy_form form =
        log_weight_form(system, potts ? (struct couplings){{0.5, 0, 0}} : system->couplings);
    form.constant *= factor;
    for (int field = 0; field < SPIN_FIELDS; field++)
        form.slope[field] *= factor;
    return form;
}

double uniform_internal_energy(const struct averages *averages)
{
    const struct energy_form form = hamiltonian_form(averages->system);
    double sum = form.constant;
    for (int field = 0; field < SPIN_FIELDS; field++)
        sum += form.slope[field] * averages->moments->mean[MOMENT_ENERGY + field];
    return sum / (double)system_sites(averages->system);
}

double uniform_heat_capacity(const struct averages *averages)
{
    const struct energy_form form = log_weight_form(averages->system, averages->system->couplings);
    double variance = 0;
    for (enum field a = FIELD_SIGMA; a <= FIELD_SIGMA_TAU; a++)
        for (enum field b = FIELD_SIGMA; b <= FIELD_SIGMA_TAU; b++)
            variance +=
                form.slope[a] * form.slope[b] * moments_energy_covariance(averages->moments, a, b);
    return variance / (double)system_sites(averages->system);
}

static bool has_own_couplings(const struct system *system)
{
    return system->graph && !system_has_uniform_couplings(system);
}

static size_t width(const struct layout_request *request)
{
    return request->stream > 1 && has_own_couplings(request->system) &&
           !system_is_in_field(request->system);
}

static size_t width_in_field(const struct layout_request *request)
{
    return has_own_couplings(request->system) && system_is_in_field(request->system);
}

static void measure(const struct configuration *configuration, const struct placed_extra *placed,
                    void *scratch, double *out)
{
    (void)placed, (void)scratch;
    const struct system *system = configuration->system;
    const uint8_t *spins = configuration->spins;
    const struct graph *graph = system->graph;
    const uint32_t q = system->states[0], r = system->states[1];
    const uint8_t *tau = spins + spins_offset(system, FIELD_TAU);
    double log_weight = 0;
    for (size_t i = 0; i < graph->bond_count; i++) {
        const struct bond bond = graph->bonds[i];
        const double *of = graph->couplings[i].of;
        const double s = spins_get(spins, q, bond.a) == spins_get(spins, q, bond.b) ? 1 : -1;
        const double t = spins_get(tau, r, bond.a) == spins_get(tau, r, bond.b) ? 1 : -1;
        log_weight += of[FIELD_SIGMA] * s + of[FIELD_TAU] * t + of[FIELD_SIGMA_TAU] * s * t +
                      bond_constant(system, of);
    }
    *out = -system->scale.temperature * log_weight;
}

static double internal_energy(const struct averages *averages)
{
    return averages->extra->mean / (double)system_sites(averages->system);
}

static double heat_capacity(const struct averages *averages)
{
    const double temperature = averages->system->scale.temperature;
    return averages->extra->scatter / (double)averages->moments->count /
           (temperature * temperature * (double)system_sites(averages->system));
}

const struct quantity hamiltonian_quantities[] = {
    {"internal_energy", internal_energy, .family = SINGLE, .power = 1},
    {"heat_capacity", heat_capacity, .family = SINGLE},
    {0},
};

const struct extra hamiltonian_extra = {
    .name = "hamiltonian",
    .width = width,
    .measure = measure,
    .needs = NEEDS_SPINS,
    .quantities = hamiltonian_quantities,
};

const struct extra bond_energy_extra = {
    .name = "bond_energy",
    .width = width_in_field,
    .measure = measure,
    .needs = NEEDS_SPINS,
};

const struct placed_extra *layout_bond_energy(const struct layout *layout)
{
    const struct placed_extra *whole = layout_find(layout, &hamiltonian_extra);
    return whole ? whole : layout_find(layout, &bond_energy_extra);
}
