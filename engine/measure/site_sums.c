#include "engine/measure/site_sums.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/model/spins.h"

struct wave {
    double cosine, sine;
};

struct site_sums {
    const struct system *system;
    uint32_t q, r;
    struct sums *by_state;
    struct wave *waves[MAX_CELL_SITES][MAX_DIMENSIONS]; /* by the cell's coordinate */
};

struct site_sums *site_sums_create(const struct system *system)
{
    struct site_sums *sums = allocate(1, sizeof *sums);
    *sums = (struct site_sums){.system = system, .q = system->states[0], .r = system->states[1]};
    sums->by_state = allocate((size_t)sums->q * sums->r, sizeof *sums->by_state);
    const struct geometry *geometry = &system->geometry;
    for (uint32_t site = 0; geometry->lattice && site < geometry->lattice->cell_sites; site++) {
        for (uint32_t axis = 0; axis < MAX_DIMENSIONS; axis++) {
            struct wave *wave = sums->waves[site][axis] =
                allocate(geometry->sides[axis], sizeof *wave);
            for (uint32_t x = 0; x < geometry->sides[axis]; x++) {
                const double angle = wave_angle(geometry, axis, site, x);
                wave[x] = (struct wave){cos(angle), sin(angle)};
            }
        }
    }
    return sums;
}

void site_sums_destroy(struct site_sums *sums)
{
    if (!sums)
        return;
    for (int site = 0; site < MAX_CELL_SITES; site++)
        for (int axis = 0; axis < MAX_DIMENSIONS; axis++)
            free(sums->waves[site][axis]);
    free(sums->by_state);
    free(sums);
}

static struct sums *sums_for(const struct site_sums *sums, uint16_t spin)
{
    return &sums->by_state[spin_state(spin, FIELD_SIGMA) * sums->r + spin_state(spin, FIELD_TAU)];
}

void site_sums_add_row(struct site_sums *sums, size_t row, const uint16_t *spins)
{
    const struct geometry *geometry = &sums->system->geometry;
    const size_t cell_sites = geometry->lattice->cell_sites, width = geometry->sides[0];
    const size_t y = (uint32_t)row % geometry->sides[1], z = (uint32_t)row / geometry->sides[1];
    for (size_t site = 0; site < cell_sites; site++) {
        struct wave *const *waves = sums->waves[site];
        const struct wave along_y = waves[1][y], along_z = waves[2][z];
        for (size_t x = 0; x < width; x++) {
            static const double signs[2] = {1, -1};
            const struct sums weights = {{1, signs[cell_sites > 1 ? site : (x + y + z) % 2],
                                          waves[0][x].cosine, waves[0][x].sine, along_y.cosine,
                                          along_y.sine, along_z.cosine, along_z.sine}};
            struct sums *own = sums_for(sums, spins[x * cell_sites + site]);
            for (int i = 0; i < WEIGHT_COUNT; i++)
                own->of[i] += weights.of[i];
        }
    }
}

void site_sums_add_all(struct site_sums *sums, const uint16_t *spins)
{
    const struct geometry *geometry = &sums->system->geometry;
    const size_t sites = system_sites(sums->system);
    if (!geometry->lattice) {
        for (size_t site = 0; site < sites; site++)
            sums_for(sums, spins[site])->of[WEIGHT_UNIFORM]++;
        return;
    }
    const size_t width = (size_t)geometry->sides[0] * geometry->lattice->cell_sites;
    for (size_t row = 0; row * width < sites; row++)
        site_sums_add_row(sums, row, spins + row * width);
}

void site_sums_measure(struct site_sums *sums, struct sample *out)
{
    measure_magnetizations(sums->system, sums->by_state, out);
    memset(sums->by_state, 0, (size_t)sums->q * sums->r * sizeof *sums->by_state);
}
