#include "engine/model/system.h"

#include <math.h>
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/model/external.h"

uint64_t system_sites(const struct system *system)
{
    return system->graph ? system->graph->sites : geometry_sites(&system->geometry);
}

uint64_t system_bonds(const struct system *system)
{
    return system->graph ? system->graph->bond_count : geometry_bonds(&system->geometry);
}

bool system_is_ising(const struct system *system)
{
    return system->states[0] == 2 && system->states[1] == 2;
}

bool system_is_potts(const struct system *system)
{
    return system->states[1] == 1;
}

uint32_t system_spins_per_site(const struct system *system)
{
    return system_is_potts(system) ? 1 : 2;
}

bool system_is_bipartite(const struct system *system)
{
    return !system->graph && geometry_is_bipartite(&system->geometry);
}

const struct couplings *system_couplings(const struct system *system, size_t *count)
{
    bool varying = system->graph && system->graph->couplings;
    *count = varying ? system->graph->bond_count : 1U + system_is_disordered(system);
    return varying ? system->graph->couplings : system->sets;
}

bool system_couples_alike(const struct system *system, enum field mean)
{
    size_t count;
    const struct couplings *all = system_couplings(system, &count);
    for (size_t i = 0; i < count; i++) {
        const double *of = all[i].of;
        if (of[FIELD_SIGMA] != of[FIELD_TAU] ||
            (mean == FIELD_POTTS && of[FIELD_SIGMA] != of[FIELD_SIGMA_TAU]))
            return false;
    }
    return true;
}

bool system_has_field(const struct system *system, enum field field)
{
    if (system_is_potts(system))
        return field == FIELD_SIGMA || field == FIELD_POTTS;
    if (field < FIELD_OMEGA)
        return true;
    if (system_is_in_field(system) &&
        (field == FIELD_POTTS || !external_treats_alike(system, FIELD_SIGMA, FIELD_TAU)))
        return false;
    return system_couples_alike(system, field);
}

bool system_has_negative_coupling(const struct system *system)
{
    size_t count;
    const struct couplings *all = system_couplings(system, &count);
    for (size_t i = 0; i < count; i++)
        for (int field = 0; field < SPIN_FIELDS; field++)
            if (all[i].of[field] < 0)
                return true;
    return false;
}

bool system_has_random_signs(const struct system *system)
{
    for (int field = 0; field < SPIN_FIELDS; field++)
        if (system->sets[0].of[field] * system->sets[1].of[field] < 0)
            return true;
    return false;
}

void system_fundamental_fields(const struct system *system, enum field out[2])
{
    double strength[SPIN_FIELDS] = {0}, sum[SPIN_FIELDS] = {0};
    size_t count;
    const struct couplings *all = system_couplings(system, &count);
    for (size_t i = 0; i < count; i++) {
        for (int field = 0; field < SPIN_FIELDS; field++) {
            strength[field] += fabs(all[i].of[field]);
            sum[field] += all[i].of[field];
        }
    }
    /* Among equals a negative coupling is best left to K, where its sign does no harm. */
    int weakest = FIELD_SIGMA_TAU;
    for (int field = FIELD_TAU; field >= 0 && system_is_ising(system); field--)
        if (strength[field] < strength[weakest] ||
            (strength[field] == strength[weakest] && sum[field] < sum[weakest]))
            weakest = field;
    out[0] = weakest == FIELD_SIGMA ? FIELD_TAU : FIELD_SIGMA;
    out[1] = weakest == FIELD_SIGMA_TAU ? FIELD_TAU : FIELD_SIGMA_TAU;
}

bool system_is_ferromagnetic(const struct system *system)
{
    enum field fields[2];
    system_fundamental_fields(system, fields);
    size_t count;
    const struct couplings *all = system_couplings(system, &count);
    for (size_t i = 0; i < count; i++) {
        const double *of = all[i].of, cross = of[field_product(fields[0], fields[1])];
        if (system_is_potts(system) ? of[fields[0]] + cross < 0
                                    : fmin(of[fields[0]], of[fields[1]]) < fabs(cross))
            return false;
    }
    return true;
}

static uint32_t find(uint32_t *parent, uint32_t node)
{
    while (parent[node] != node)
        node = parent[node] = parent[parent[node]];
    return node;
}

/* Whether some loop has an odd number of negative couplings for this field. Node 2i is site i
 * as it stands and node 2i + 1 is site i flipped; such a loop connects the two. */
static bool graph_has_odd_loop(const struct system *system, enum field field)
{
    const struct graph *graph = system->graph;
    uint32_t *parent = allocate(2 * (size_t)graph->sites, sizeof *parent);
    for (uint32_t node = 0; node < 2 * graph->sites; node++)
        parent[node] = node;
    bool odd = false;
    for (size_t i = 0; i < graph->bond_count && !odd; i++) {
        double coupling = (graph->couplings ? graph->couplings[i] : system->couplings).of[field];
        uint32_t a = 2 * graph->bonds[i].a, b = 2 * graph->bonds[i].b + (coupling < 0);
        for (uint32_t flip = 0; flip < 2 && coupling != 0; flip++) {
            uint32_t root = find(parent, b ^ flip);
            parent[find(parent, a ^ flip)] = root;
        }
        odd = find(parent, a) == find(parent, a + 1);
    }
    free(parent);
    return odd;
}

/* The same on a lattice, where such a loop is a triangle or winds around an axis. A seam negates
 * sigma and tau, and so leaves their product alone. */
static bool lattice_has_odd_loop(const struct system *system, enum field field)
{
    const struct geometry *geometry = &system->geometry;
    const double first = system->sets[0].of[field], second = system->sets[1].of[field];
    const double coupling = first != 0 ? first : second;
    if (first * second < 0) /* Random signs close such loops all over the lattice. */
        return true;
    if (coupling < 0 && geometry->lattice->sublattices == SUBLATTICES_NONE)
        return true;
    for (uint32_t axis = 0; axis < geometry->lattice->dimensions && coupling != 0; axis++) {
        const enum boundary boundary = geometry->boundaries[axis];
        const uint32_t length = geometry->sides[axis] * geometry->lattice->cell_sites;
        const uint32_t negative = (coupling < 0 ? length : 0) +
                                  (boundary == BOUNDARY_ANTIPERIODIC && field != FIELD_SIGMA_TAU);
        if (boundary != BOUNDARY_OPEN && negative % 2 == 1)
            return true;
    }
    return false;
}

/* An external field is a bond from each site to a ghost, which closes a triangle with any other. */
static bool has_odd_loop_through_ghost(const struct system *system, enum field field)
{
    size_t count;
    const struct couplings *all = system_couplings(system, &count);
    for (size_t i = 0; i < count && external_polarizes(system, field); i++)
        if (all[i].of[field] < 0)
            return true;
    return false;
}

bool system_is_frustrated(const struct system *system)
{
    enum field fields[2];
    system_fundamental_fields(system, fields);
    size_t count;
    const struct couplings *all = system_couplings(system, &count);
    for (uint32_t i = 0; i < system_spins_per_site(system); i++) {
        for (size_t bond = 0; bond < count; bond++)
            if (fabs(all[bond].of[fields[i]]) <
                fabs(all[bond].of[field_product(fields[0], fields[1])]))
                return true;
        if (has_odd_loop_through_ghost(system, fields[i]))
            return true;
        if (system->geometry.lattice ? lattice_has_odd_loop(system, fields[i])
                                     : graph_has_odd_loop(system, fields[i]))
            return true;
    }
    return false;
}

bool system_has_frustrated_bonds(struct system system)
{
    system.external = (struct external){0};
    for (size_t axis = 0; axis < MAX_DIMENSIONS; axis++)
        if (system.geometry.boundaries[axis] == BOUNDARY_ANTIPERIODIC)
            system.geometry.boundaries[axis] = BOUNDARY_PERIODIC;
    return system_is_frustrated(&system) || (!system_is_ising(&system) && system.states[0] > 2 &&
                                             system_has_negative_coupling(&system));
}
