#include "engine/update/planes/census.h"

#include "engine/update/unions.h"

struct taking {
    struct clusters *clusters;
    const struct kernel *kernel;
    const struct bond_rule *rule;
    const struct bond_planes *bonds;
    struct census of_band[MAX_BANDS];
};

static void weigh_band(void *context, size_t member)
{
    struct taking *taking = context;
    taking->kernel->weigh(taking->clusters, &taking->clusters->bands[member]);
}

static void tally_band(void *context, size_t member)
{
    struct taking *taking = context;
    taking->of_band[member] = taking->kernel->tally(
        taking->clusters, &taking->clusters->bands[member], taking->rule, taking->bonds);
}

/* Hands the weight of each tree that hangs from an earlier band to its root, doubled as the root's
 * own is. */
static void weigh_across_bands(struct clusters *clusters)
{
    const uint32_t *parent = clusters->parent;
    for (size_t i = 1; i < clusters->band_count; i++) {
        const uint32_t first = clusters->bands[i].first_run, end = clusters->bands[i].end_run;
        for (uint32_t run = first; run < end; run++)
            if (parent[run] < first)
                clusters->run_sizes[unions_root(parent, run)] += 2 * clusters->run_sizes[run];
    }
}

struct census clusters_census(struct clusters *clusters, const struct kernel *kernel,
                              struct team *team, const struct bond_rule *rule,
                              const struct bond_planes *bonds)
{
    struct census all = {.wrapped_axes = kernel->wind(clusters, bonds)};
    struct taking taking;
    taking.clusters = clusters;
    taking.kernel = kernel;
    taking.rule = rule;
    taking.bonds = bonds;
    team_run(team, weigh_band, &taking);
    weigh_across_bands(clusters);
    team_run(team, tally_band, &taking);
    for (const struct census *part = taking.of_band; part < taking.of_band + clusters->band_count;
         part++) {
        all.squares += part->squares;
        all.largest = MAX(all.largest, part->largest);
        all.bonds[0] += part->bonds[0];
        all.bonds[1] += part->bonds[1];
        all.held_broken += part->held_broken;
    }
    return all;
}
