#include "engine/analysis/plan/cost.h"

/* In seconds, after the figures in docs/performance.md. Changing one changes the bits of a study
 * with a target. The first two are for one bond in the update of one field. */
#define BOND_ON_PLANES 0.3e-9
#define BOND_ON_GRAPH 8e-9
#define SITE_OF_EXTRAS 3e-9
#define FIXED_COST 2.5e-6

double cost_of_sweep(const struct system *system, const struct algorithm *algorithm,
                     const struct layout *layout)
{
    const double bond = system->graph || algorithm->sweep ? BOND_ON_GRAPH : BOND_ON_PLANES;
    const double fields = system_spins_per_site(system);
    const double extras = layout->extra_count > 0 ? SITE_OF_EXTRAS : 0;
    return FIXED_COST + fields * bond * (double)system_bonds(system) +
           extras * (double)system_sites(system);
}

double effort_cost(const struct member *member, struct effort effort)
{
    return effort_sweeps(effort) * member_sweep_cost(member, 0);
}

double member_sweep_cost(const struct member *member, uint32_t size)
{
    struct system system = member->system;
    if (size > 0)
        geometry_resize(&system.geometry, size);
    return cost_of_sweep(&system, member->algorithm, &member->layout);
}
