#include "schema/spec/study_size.h"

#include <inttypes.h>

#include "engine/base/memory.h"

bool study_size_add(struct study_size *size, const struct job_spec *job, struct error *error)
{
    const bool has_samples = system_is_disordered(&job->system);
    size->jobs++;
    size->replicas += has_samples ? 1 : (uint64_t)job->replicas;
    size->samples += has_samples ? (uint64_t)job->replicas : 0;
    size->bonds += job->graph ? job->graph->bond_count : 0;
    size->snapshot_spins += snapshots_planned_spins(job);
    const struct {
        uint64_t count, most;
        const char *field, *unit;
    } limits[] = {
        {size->jobs, MAX_STUDY_JOBS, "jobs", "jobs"},
        {size->snapshot_spins, MAX_STUDY_SNAPSHOT_SPINS, "snapshots", "spins in its snapshots"},
        {size->replicas, MAX_STUDY_REPLICAS, "replicas", "replicas"},
        {size->samples, MAX_STUDY_SAMPLES, "disorder.samples", "samples"},
        {size->bonds, MAX_STUDY_BONDS, "graph", "bonds"},
    };
    for (size_t i = 0; i < LENGTH(limits); i++)
        if (limits[i].count > limits[i].most)
            return FAIL_FIELD(error, limits[i].field,
                              "a study may have at most %" PRIu64 " %s in all", limits[i].most,
                              limits[i].unit);
    return true;
}
