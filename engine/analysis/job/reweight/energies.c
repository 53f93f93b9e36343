#include "engine/analysis/job/reweight/energies.h"

#include <math.h>

#include "engine/measure/hamiltonian.h"
#include "engine/measure/magnetization.h"

bool energies_match_couplings(const struct system *system)
{
    return system_has_uniform_couplings(system) || system_is_disordered(system);
}

bool energies_are_measured(const struct system *system, const struct layout *layout)
{
    return energies_match_couplings(system) || layout_bond_energy(layout);
}

struct linear_energy linear_field_energy_of(const struct system *system)
{
    const struct energy_form form = field_energy_form(system);
    struct linear_energy energy = {.constant = form.constant};
    for (int field = 0; field < EXTERNAL_FIELDS; field++)
        energy.slopes.of[FIELD_ENERGIES + field] = form.slope[field];
    return energy;
}

void field_energies_set(const struct layout *layout, const struct sample *sample, struct vector *x)
{
    const struct placed_extra *aligned = layout_find(layout, &aligned_extra);
    for (size_t i = 0; aligned && i < EXTERNAL_FIELDS && i < placed_channels(aligned); i++)
        x->of[FIELD_ENERGIES + i] = sample->extra[aligned->offset + i];
}

/* The means and the variances of the magnetizations, if there is a field. */
static void field_spread_begin(const struct layout *layout, const struct moments *moments,
                               struct energy_spread *spread)
{
    const struct placed_extra *aligned = layout_find(layout, &aligned_extra);
    for (size_t i = 0; aligned && i < EXTERNAL_FIELDS && i < placed_channels(aligned); i++) {
        const struct spread m = moments->extra[aligned->offset + i];
        spread->mean.of[FIELD_ENERGIES + i] = m.mean;
        spread->covariance[FIELD_ENERGIES + i].of[FIELD_ENERGIES + i] =
            m.scatter / (double)moments->count;
    }
}

static struct vector theta_of_bonds(const struct system *system)
{
    if (system_is_disordered(system)) {
        const struct random_bonds form = random_bonds_of(system);
        const double *first = form.first.slope, *excess = form.excess.slope;
        return (struct vector){{first[0], first[1], first[2], excess[0], excess[1], excess[2]}};
    }
    if (!system_has_uniform_couplings(system))
        return (struct vector){{-1 / system->scale.temperature}};
    const struct energy_form form = log_weight_form(system, system->couplings);
    return (struct vector){{form.slope[0], form.slope[1], form.slope[2]}};
}

struct vector theta_of(const struct system *system)
{
    const struct vector theta = theta_of_bonds(system);
    return system_is_in_field(system) ? vector_add(theta, -1 / system->scale.temperature,
                                                   linear_field_energy_of(system).slopes)
                                      : theta;
}

struct vector energies_of(const struct layout *layout, const struct sample *sample)
{
    const struct placed_extra *own = layout_bond_energy(layout);
    const double *energy = sample->channel + CHANNEL_ENERGY;
    struct vector x = own ? (struct vector){{sample->extra[own->offset]}}
                          : (struct vector){{energy[0], energy[1], energy[2]}};
    field_energies_set(layout, sample, &x);
    return x;
}

struct linear_energy linear_energy_of(const struct system *system)
{
    const struct energy_form form = system_has_uniform_couplings(system)
                                        ? hamiltonian_form(system)
                                        : (struct energy_form){0, {1}};
    struct linear_energy hamiltonian = linear_field_energy_of(system);
    hamiltonian.constant += form.constant;
    for (int field = 0; field < SPIN_FIELDS; field++)
        hamiltonian.slopes.of[field] = form.slope[field];
    return hamiltonian;
}

struct vector random_energies_of(const struct random_bond_places *places,
                                 const struct sample *sample)
{
    struct vector x = {{0}};
    for (int field = 0; field < SPIN_FIELDS; field++) {
        x.of[field] = sample->channel[CHANNEL_ENERGY + field];
        x.of[SECOND_ENERGIES + field] = sample->extra[places->energy[field]];
    }
    return x;
}

struct energy_spread energy_spread_of(const struct system *system, const struct layout *layout,
                                      const struct moments *moments)
{
    struct energy_spread spread = {.theta = theta_of(system)};
    field_spread_begin(layout, moments, &spread);
    const struct placed_extra *own = layout_bond_energy(layout);
    if (own) {
        spread.mean.of[0] = moments->extra[own->offset].mean;
        spread.covariance[0].of[0] = moments->extra[own->offset].scatter / (double)moments->count;
        return spread;
    }
    for (enum field a = FIELD_SIGMA; a <= FIELD_SIGMA_TAU; a++) {
        spread.mean.of[a] = moments->mean[MOMENT_ENERGY + (int)a];
        for (enum field b = FIELD_SIGMA; b <= FIELD_SIGMA_TAU; b++)
            spread.covariance[a].of[b] = moments_energy_covariance(moments, a, b);
    }
    return spread;
}

double energy_deviation(const struct energy_spread *spread, struct vector direction)
{
    double variance = 0;
    for (int i = 0; i < ENERGIES; i++)
        variance += direction.of[i] * vector_dot(spread->covariance[i], direction);
    return sqrt(fmax(variance, 0));
}

/* With C the covariance, d^2 = step . C step. The mean moves by C step, so that is also
 * step . (<x>_b - <x>_a), which sees a peak of the variance between the two ends too. */
double energy_distance(const struct energy_spread *a, const struct energy_spread *b)
{
    const struct vector step = vector_add(b->theta, -1, a->theta);
    const double by_means = sqrt(fmax(vector_dot(step, vector_add(b->mean, -1, a->mean)), 0));
    const double by_widths = (energy_deviation(a, step) + energy_deviation(b, step)) / 2;
    /* For close neighbours the difference of the means is mostly noise. */
    return by_means < 1 ? by_widths : fmax(by_means, by_widths);
}

bool energy_is_frozen(const struct energy_spread *spread, struct vector direction)
{
    return !(energy_deviation(spread, direction) > 0);
}

double energy_reach_squared(double independent, double in_tail, double least)
{
    return fmax(log(independent / in_tail) / 2, least * least);
}

struct system system_at_temperature(const struct system *system, double temperature)
{
    struct system moved = *system;
    moved.scale.temperature = temperature;
    for (int set = 0; set <= system_is_disordered(system); set++)
        for (int field = 0; field < SPIN_FIELDS; field++)
            moved.sets[set].of[field] *= system->scale.temperature / temperature;
    if (system->scale.counts_equal_spins) /* also from beta = 0, where T is infinite */
        moved.couplings = (struct couplings){{0.5 / temperature}};
    return moved;
}
