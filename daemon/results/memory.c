#include "daemon/results/memory.h"

#include "daemon/store/catalogue.h"
#include "engine/base/memory.h"

/* An analysis grows with its series, up to the longest window of tau_int. */
enum {
    LEAST_ANALYSIS = 30 << 20,
    MOST_ANALYSIS = 250 << 20,
    PER_MEASUREMENT = 24,
    PER_STUDY_JOB = 24 << 10,
    REWEIGHTING = 64 << 20,
};

enum {
    TEXT_COPIES = 3, /* of a spec or a graph: SQLite's, ours, and one that is parsed or printed */
    PER_GRAPH_SITE = 8,         /* for the search for frustrated loops */
    PER_SHOWN_SITE = 6,         /* two bytes of spins, packed, unpacked and shown */
    SNAPSHOT_RECORD = 14 << 20, /* some megabytes, stored, read and unpacked */
    SERIES_CHUNK = 5 << 20,     /* likewise */
};

uint64_t series_analysis_memory(double measurements)
{
    return (uint64_t)MIN(LEAST_ANALYSIS + PER_MEASUREMENT * measurements, MOST_ANALYSIS);
}

/* A job that is opened has its graph once more, with the text. */
static uint64_t opened_graph_memory(const struct workload *load)
{
    return load->largest_graph.loaded + (1 + TEXT_COPIES) * load->largest_graph.text;
}

/* Each job holds its graph, and one at a time is opened. */
static uint64_t specs_memory(const struct workload *load)
{
    return TEXT_COPIES * load->spec_bytes + load->graphs.loaded + opened_graph_memory(load);
}

/* The analysis of the largest job, beside its spec. */
static uint64_t job_analysis_memory(const struct workload *load)
{
    return series_analysis_memory((double)load->most_measured) +
           (load->graphs.text > 0 ? PER_GRAPH_SITE * load->most_sites : 0);
}

uint64_t analysis_memory(struct store *store, struct resource resource)
{
    const struct workload load = store_workload(store, resource);
    if (load.jobs == 0)
        return 0;
    return job_analysis_memory(&load) + specs_memory(&load) +
           (resource.kind == KIND_STUDY ? PER_STUDY_JOB * load.jobs + REWEIGHTING : 0);
}

uint64_t member_memory(struct store *store, struct resource resource)
{
    const struct workload load = store_workload(store, resource);
    return job_analysis_memory(&load) + opened_graph_memory(&load);
}

uint64_t curve_memory(struct store *store, struct resource resource)
{
    const struct workload load = store_workload(store, resource);
    return REWEIGHTING + opened_graph_memory(&load);
}

uint64_t description_memory(struct store *store, struct resource resource)
{
    return TEXT_COPIES * store_whole_bytes(store, resource);
}

/* A study's spec is written again too, while each job may hold the text of its graph. */
uint64_t change_memory(struct store *store, struct resource resource)
{
    const struct workload load = store_workload(store, resource);
    return specs_memory(&load) + 2 * load.spec_bytes + load.graphs.text;
}

/* What a job's spec takes, if it is loaded once. */
static uint64_t spec_memory(const struct workload *load)
{
    return load->graphs.loaded + TEXT_COPIES * load->graphs.text;
}

uint64_t spins_memory(struct store *store, struct resource resource)
{
    const struct workload load = store_workload(store, resource);
    return load.jobs * LEAST_ANALYSIS + PER_SHOWN_SITE * load.most_sites + spec_memory(&load);
}

uint64_t snapshots_memory(struct store *store, struct resource resource)
{
    const struct workload load = store_workload(store, resource);
    return load.jobs * SNAPSHOT_RECORD + PER_SHOWN_SITE * load.most_sites;
}

uint64_t series_memory(struct store *store, struct resource resource)
{
    const struct workload load = store_workload(store, resource);
    return load.jobs * SERIES_CHUNK + spec_memory(&load);
}
