#include "engine/measure/sums.h"

#include <math.h>
#include <string.h>

/* A uniform lattice has F = 0, but for the rounding of the cosines. */
#define F_ROUNDING 1e-9

double wave_angle(const struct geometry *geometry, uint32_t axis, uint32_t site_of_cell,
                  uint32_t coordinate)
{
    return 2 * M_PI * (coordinate + geometry->lattice->position[site_of_cell][axis]) /
           geometry->sides[axis];
}

/* The length of the weighted sum of each field's vectors. An Ising field's has its sign.
 * `aligned`, unless NULL, gets the component of each sum along state 0. */
static void project(const struct system *system, const struct sums *by_state, uint32_t weight,
                    double out[SPIN_FIELDS], double *aligned)
{
    const uint32_t q = system->states[0], r = system->states[1];
    double by_sigma[MAX_STATES], by_tau[MAX_STATES], total = 0;
    memset(by_sigma, 0, q * sizeof(double));
    memset(by_tau, 0, r * sizeof(double));
    for (uint32_t a = 0; a < q; a++) {
        for (uint32_t b = 0; b < r; b++) {
            double sum = by_state[a * r + b].of[weight];
            by_sigma[a] += sum;
            by_tau[b] += sum;
            total += sum;
        }
    }
    /* Each field's share of the sum over one state, and the squares of these over all states. */
    double first[SPIN_FIELDS] = {0}, squares[SPIN_FIELDS] = {0};
    for (uint32_t a = 0; a < q; a++) {
        for (uint32_t b = 0; b < r; b++) {
            double sigma = q * by_sigma[a] - total, tau = r * by_tau[b] - total;
            double both = q * r * by_state[a * r + b].of[weight] - sigma - tau - total;
            const double share[SPIN_FIELDS] = {sigma, tau, both};
            for (int field = 0; field < SPIN_FIELDS; field++) {
                squares[field] += share[field] * share[field];
                first[field] = a + b == 0 ? share[field] : first[field];
            }
        }
    }
    const uint32_t dimensions[SPIN_FIELDS] = {q - 1, r - 1, (q - 1) * (r - 1)};
    for (int field = 0; field < SPIN_FIELDS; field++) {
        if (dimensions[field] > 1)
            out[field] = sqrt(squares[field] / (q * r * dimensions[field]));
        else
            out[field] = dimensions[field] == 1 ? first[field] : out[FIELD_SIGMA];
        if (aligned && dimensions[field] > 1)
            aligned[field] = first[field] / dimensions[field];
    }
}

void measure_magnetizations(const struct system *system, const struct sums *by_state,
                            struct sample *out)
{
    project(system, by_state, WEIGHT_UNIFORM, out->channel + CHANNEL_MAGNETIZATION, out->aligned);
    if (system_is_bipartite(system))
        project(system, by_state, WEIGHT_STAGGERED, out->channel + CHANNEL_STAGGERED, NULL);

    uint32_t axes[MAX_DIMENSIONS], axis_count = 0;
    for (uint32_t axis = 0; axis < MAX_DIMENSIONS; axis++)
        if (geometry_has_momentum_along(&system->geometry, axis))
            axes[axis_count++] = axis;
    double f[SPIN_FIELDS] = {0};
    for (uint32_t i = 0; i < 2 * axis_count; i++) {
        double part[SPIN_FIELDS];
        project(system, by_state, WEIGHT_WAVES + 2 * axes[i / 2] + i % 2, part, NULL);
        for (int field = 0; field < SPIN_FIELDS; field++)
            f[field] += part[field] * part[field] / axis_count;
    }
    for (int field = 0; field < SPIN_FIELDS; field++)
        out->channel[CHANNEL_F + field] = f[field] < F_ROUNDING ? 0 : (float)f[field];
}

static void sum_products(const struct system *system, uint64_t bonds, struct broken_bonds broken,
                         double energy[SPIN_FIELDS])
{
    /* The product of two spins is 1 - cost where they differ. */
    const double q = system->states[0], r = system->states[1], sigma_cost = q / (q - 1);
    energy[FIELD_SIGMA] = energy[FIELD_TAU] = energy[FIELD_SIGMA_TAU] =
        (double)bonds - sigma_cost * (double)broken.sigma;
    if (r == 1)
        return;
    const double tau_cost = r / (r - 1);
    energy[FIELD_TAU] = (double)bonds - tau_cost * (double)broken.tau;
    energy[FIELD_SIGMA_TAU] += tau_cost * (sigma_cost * (double)broken.both - (double)broken.tau);
}

void measure_energies(const struct system *system, uint64_t bonds, struct broken_bonds broken,
                      struct sample *out)
{
    sum_products(system, bonds, broken, out->channel + CHANNEL_ENERGY);
}

void measure_second_energies(const struct system *system, uint64_t bonds,
                             struct broken_bonds broken, struct sample *out)
{
    out->second.bonds = (double)bonds;
    sum_products(system, bonds, broken, out->second.energy);
}
