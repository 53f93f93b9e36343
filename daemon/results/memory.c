#include "daemon/results/memory.h"

#include "daemon/store/catalogue.h"
#include "engine/base/memory.h"

/* An analysis grows with its series, up to the longest window of tau_int. */
enum {
    MOST_ANALYSIS = 250 << 20,
    PER_MEASUREMENT = 24,
    PER_STUDY_JOB = 24 << 10,
    REWEIGHTING = 64 << 20,
};

uint64_t series_analysis_memory(double measurements)
{
    return (uint64_t)MIN(LEAST_ANALYSIS + PER_MEASUREMENT * measurements, MOST_ANALYSIS);
}

uint64_t analysis_memory(struct store *store, struct resource resource)
{
    struct workload load;
    if (!store_workload(store, resource, &load, &(struct error){0}) || load.jobs == 0)
        return 0;
    return series_analysis_memory((double)load.most_measured) +
           (resource.kind == KIND_STUDY ? PER_STUDY_JOB * load.jobs + REWEIGHTING : 0);
}
