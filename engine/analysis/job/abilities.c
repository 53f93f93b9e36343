#include "engine/analysis/job/abilities.h"

#include "engine/analysis/job/reweight/energies.h"
#include "engine/base/memory.h"

enum trait {
    GRAPH = 1 << 0,
    NO_MOMENTUM = 1 << 1,
    DISORDER = 1 << 2,
    NO_DISORDER = 1 << 3,
    FIELD = 1 << 4,
    MULTICANONICAL = 1 << 5,
    NOT_ALL_CLUSTERS = 1 << 6, /* a sweep does not update every cluster */
    NO_CLUSTERS = 1 << 7,      /* ... or any */
    NO_ENERGY = 1 << 8,
};

#define NOT_CANONICAL                                                                    \
    "cannot be combined with multicanonical, whose configurations are not those of any " \
    "one temperature; use embedding"

#define NOT_EVERY_CLUSTER(algorithm)                                                        \
    "clusters needs an algorithm that builds every cluster at each sweep, which " algorithm \
    " does not; use embedding"

/* A job with all of these traits lacks the ability. The first rule that applies gives the reason.
 */
static const struct rule {
    enum ability ability;
    unsigned traits;
    const char *reason;
} rules[] = {
    {CAN_RUN, MULTICANONICAL | DISORDER,
     "multicanonical cannot be combined with disorder, where each sample would need weights of "
     "its own; use embedding"},
    {CAN_MIX_STARTS, DISORDER,
     "mixed compares replicas of one system, and with disorder each sample has one chain; run the "
     "job from each start with the same seed, which gives the same bonds"},
    {CAN_HAVE_REPLICAS, DISORDER,
     "must be 1 with disorder, where each sample is a chain of its own; raise disorder.samples or "
     "sweeps instead"},
    {CAN_DO_WITHOUT_SERIES, MULTICANONICAL,
     "cannot be 0 for multicanonical, whose averages all come from the series"},

    {CAN_MEASURE_CLUSTERS, FIELD,
     "clusters cannot be combined with a field h or hp, in which clusters no longer flip freely, "
     "and their sizes no longer give chi"},
    {CAN_MEASURE_CLUSTERS, MULTICANONICAL, NOT_CANONICAL},
    {CAN_MEASURE_CLUSTERS, NO_CLUSTERS, NOT_EVERY_CLUSTER("metropolis")},
    {CAN_MEASURE_CLUSTERS, NOT_ALL_CLUSTERS, NOT_EVERY_CLUSTER("wolff")},
    {CAN_MEASURE_CORRELATION, FIELD,
     "correlation cannot be combined with a field h or hp, in which G(r) tends to the square of "
     "the magnetization, and its decay gives no length; see xi, which subtracts that, or take "
     "snapshots"},
    {CAN_MEASURE_CORRELATION, MULTICANONICAL, NOT_CANONICAL},
    {CAN_MEASURE_CORRELATION, GRAPH,
     "correlation is measured along the axes of a lattice, and a graph has none"},
    {CAN_TAKE_SNAPSHOTS, MULTICANONICAL, NOT_CANONICAL},

    {HAS_SIZE, GRAPH, "that takes a limit of growing sizes, and a graph has just one"},
    {HAS_XI, NO_MOMENTUM, "xi takes a lattice that is periodic along every axis"},
    {HAS_TIMES, MULTICANONICAL, "a multicanonical chain has no dynamic exponents"},
    {HAS_SLOW_MODE, MULTICANONICAL, "a multicanonical chain has no autocorrelation times"},
    {HAS_SLOW_MODE, DISORDER,
     "the runs of a disorder's samples are too short for the slowest mode"},
    {HAS_SLOW_ENERGY, NO_CLUSTERS,
     "under local updates the slowest mode holds a small share of the energy, which changes with "
     "L at any sizes that can be run"},
    {HAS_LI_SOKAL_BOUND, NOT_ALL_CLUSTERS, "the bound takes a sweep that updates every cluster"},
    {HAS_LI_SOKAL_BOUND, MULTICANONICAL, "the bound takes sweeps at one temperature"},
    {HAS_HISTOGRAM, DISORDER,
     "with disorder each sample has a distribution of the energy of its own, and their sum would "
     "show the scatter of the bonds; the series holds the energies of single samples"},
    {HAS_SAMPLES, NO_DISORDER,
     "samples_csv lists the samples of a job with disorder, and this job has none"},
    {CAN_REWEIGHT, NO_ENERGY, "this job cannot be reweighted: " ENERGY_NOT_MEASURED},
};

static unsigned traits_of(const struct system *system, const struct algorithm *algorithm,
                          const struct layout *layout)
{
    return (system->graph ? GRAPH : 0U) |
           (geometry_has_momentum(&system->geometry) ? 0U : NO_MOMENTUM) |
           (system_is_disordered(system) ? DISORDER : NO_DISORDER) |
           (system_is_in_field(system) ? FIELD : 0U) |
           (algorithm_is_weighted(algorithm) ? MULTICANONICAL : 0U) |
           (algorithm->sweep ? NOT_ALL_CLUSTERS : 0U) |
           (algorithm->sweep && !algorithm->uses_clusters ? NO_CLUSTERS : 0U) |
           (layout && !energies_are_measured(system, layout) ? NO_ENERGY : 0U);
}

struct abilities abilities_of(const struct system *system, const struct algorithm *algorithm,
                              const struct layout *layout)
{
    const unsigned traits = traits_of(system, algorithm, layout);
    struct abilities out = {.averaging = traits & DISORDER         ? OVER_SAMPLES
                                         : traits & MULTICANONICAL ? OVER_WEIGHTS
                                                                   : OVER_SWEEPS};
    for (const struct rule *rule = rules; rule < rules + LENGTH(rules); rule++)
        if ((traits & rule->traits) == rule->traits && !out.lacks[rule->ability])
            out.lacks[rule->ability] = rule->reason;
    return out;
}

bool abilities_require(const struct abilities *abilities, enum ability ability, struct error *error)
{
    return can(abilities, ability) || FAIL(error, ERROR_INVALID, "%s", abilities->lacks[ability]);
}
