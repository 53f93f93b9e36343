#include "engine/update/graph/survey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

/* A uniform lattice has F = 0, but for the rounding of the cosines. */
#define F_ROUNDING 1e-9

/* The weights with which sites are summed: 1, the sublattice's sign, and a wave along each axis. */
enum { UNIFORM, STAGGERED, WAVES, WEIGHTS = WAVES + 2 * MAX_DIMENSIONS };

struct sums {
    double of[WEIGHTS];
};

struct wave {
    double cosine, sine;
};

struct survey {
    uint32_t q, r;
    struct sums *by_state; /* the sums over the sites in state sigma * r + tau */
    struct wave *waves[MAX_CELL_SITES][MAX_DIMENSIONS];
};

struct survey *survey_create(const struct system *system)
{
    struct survey *survey = allocate(1, sizeof *survey);
    survey->q = system->states[0];
    survey->r = system->states[1];
    survey->by_state = allocate((size_t)survey->q * survey->r, sizeof *survey->by_state);
    const struct lattice *lattice = system->lattice;
    for (uint32_t site = 0; lattice && site < lattice->cell_sites; site++) {
        for (uint32_t axis = 0; axis < MAX_DIMENSIONS; axis++) {
            struct wave *wave = survey->waves[site][axis] = allocate(system->size, sizeof *wave);
            for (uint32_t x = 0; x < system->size && axis < lattice->dimensions; x++) {
                double angle = 2 * M_PI * (x + lattice->position[site][axis]) / system->size;
                wave[x] = (struct wave){cos(angle), sin(angle)};
            }
        }
    }
    return survey;
}

void survey_destroy(struct survey *survey)
{
    for (int site = 0; site < MAX_CELL_SITES; site++)
        for (int axis = 0; axis < MAX_DIMENSIONS; axis++)
            free(survey->waves[site][axis]);
    free(survey->by_state);
    free(survey);
}

static struct sums *sums_for(const struct survey *survey, uint16_t spin)
{
    return &survey
                ->by_state[spin_state(spin, FIELD_SIGMA) * survey->r + spin_state(spin, FIELD_TAU)];
}

static void sum_lattice(struct survey *survey, const struct network *network)
{
    const struct lattice *lattice = network->system->lattice;
    const uint32_t size = network->system->size, cell_sites = lattice->cell_sites;
    for (uint32_t row = 0; row * size * cell_sites < network->sites; row++) {
        const uint32_t y = row % size, z = row / size;
        for (uint32_t site = 0; site < cell_sites; site++) {
            struct wave *const *waves = survey->waves[site];
            const struct wave along_y = waves[1][y], along_z = waves[2][z];
            const uint16_t *spins = network->spins + (size_t)row * size * cell_sites + site;
            for (size_t x = 0; x < size; x++) {
                static const double signs[2] = {1, -1};
                const struct sums weights = {{1, signs[cell_sites > 1 ? site : (x + y + z) % 2],
                                              waves[0][x].cosine, waves[0][x].sine, along_y.cosine,
                                              along_y.sine, along_z.cosine, along_z.sine}};
                struct sums *sums = sums_for(survey, spins[x * cell_sites]);
                for (int i = 0; i < WEIGHTS; i++)
                    sums->of[i] += weights.of[i];
            }
        }
    }
}

/* The length of the weighted sum of each field's vectors. An Ising field's has its sign. */
static void project(const struct survey *survey, int weight, double out[SPIN_FIELDS])
{
    const uint32_t q = survey->q, r = survey->r;
    double by_sigma[MAX_STATES], by_tau[MAX_STATES], total = 0;
    memset(by_sigma, 0, q * sizeof(double));
    memset(by_tau, 0, r * sizeof(double));
    for (uint32_t a = 0; a < q; a++) {
        for (uint32_t b = 0; b < r; b++) {
            double sum = survey->by_state[a * r + b].of[weight];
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
            double both = q * r * survey->by_state[a * r + b].of[weight] - sigma - tau - total;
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
    }
}

static void measure_energies(const struct survey *survey, const struct network *network,
                             double out[SPIN_FIELDS])
{
    size_t sigma_differs = 0, tau_differs = 0, both_differ = 0;
    for (size_t i = 0; i < network->bond_count; i++) {
        struct bond bond = network->bonds[i];
        uint32_t state = bond_state(network->spins[bond.a], network->spins[bond.b]);
        sigma_differs += state & 1;
        tau_differs += state >> 1;
        both_differ += state == 3;
    }
    /* The product of two spins is 1 - cost where they differ. */
    const double bonds = (double)network->bond_count, sigma_cost = survey->q / (survey->q - 1.0);
    out[FIELD_SIGMA] = out[FIELD_TAU] = out[FIELD_SIGMA_TAU] =
        bonds - sigma_cost * (double)sigma_differs;
    if (survey->r == 1)
        return;
    const double tau_cost = survey->r / (survey->r - 1.0);
    out[FIELD_TAU] = bonds - tau_cost * (double)tau_differs;
    out[FIELD_SIGMA_TAU] += tau_cost * (sigma_cost * (double)both_differ - (double)tau_differs);
}

void survey_measure(struct survey *survey, const struct network *network, struct sample *out)
{
    const struct lattice *lattice = network->system->lattice;
    measure_energies(survey, network, out->channel + CHANNEL_ENERGY);
    memset(survey->by_state, 0, (size_t)survey->q * survey->r * sizeof *survey->by_state);
    if (lattice)
        sum_lattice(survey, network);
    else
        for (uint32_t site = 0; site < network->sites; site++)
            sums_for(survey, network->spins[site])->of[UNIFORM]++;
    project(survey, UNIFORM, out->channel + CHANNEL_MAGNETIZATION);
    if (!lattice)
        return;
    if (system_is_bipartite(network->system))
        project(survey, STAGGERED, out->channel + CHANNEL_STAGGERED);

    double f[SPIN_FIELDS] = {0};
    for (int weight = WAVES; weight < WAVES + 2 * (int)lattice->dimensions; weight++) {
        double part[SPIN_FIELDS];
        project(survey, weight, part);
        for (int field = 0; field < SPIN_FIELDS; field++)
            f[field] += part[field] * part[field] / lattice->dimensions;
    }
    for (int field = 0; field < SPIN_FIELDS; field++)
        out->channel[CHANNEL_F + field] = f[field] < F_ROUNDING ? 0 : (float)f[field];
}
