#include "schema/spec/measure_spec.h"

#include <inttypes.h>

#include "engine/base/memory.h"
#include "engine/measure/census.h"
#include "schema/json/write.h"
#include "schema/spec/job_spec.h"

static const char *const measure_names[MEASURE_COUNT] = {"clusters", "correlation"};

/* An analysis holds every channel of each replica at once, in 16 bytes. */
enum { MAX_REPLICA_CHANNELS = 2000000 };

bool measure_read(const cJSON *value, struct job_spec *spec, struct error *error)
{
    if (value && !cJSON_IsArray(value)) {
        json_reject(value, "a list such as [\"clusters\", \"correlation\"]", error);
        return false;
    }
    const cJSON *item;
    cJSON_ArrayForEach(item, value) {
        size_t index;
        if (!json_read_choice(item, NAMES(measure_names, MEASURE_COUNT), &index, error))
            return false;
        spec->measures[index] = true;
    }
    return true;
}

static size_t correlation_channels(const struct job_spec *spec)
{
    return layout_of(&(struct layout_request){&spec->system, .measures[MEASURE_CORRELATION] = true})
        .extra_channels;
}

static bool judge_correlation(const struct job_spec *spec, struct error *error)
{
    const size_t channels = correlation_channels(spec), most = MAX_REPLICA_CHANNELS / channels;
    return (size_t)spec->replicas <= most ||
           FAIL(error, ERROR_INVALID,
                "correlation keeps %zu numbers for each chain at this size, which allows %zu %s",
                channels, most,
                system_is_disordered(&spec->system) ? "samples"
                                                    : "replicas; use fewer and longer ones");
}

bool measure_judge(const struct job_spec *spec, struct error *error)
{
    return (!spec->measures[MEASURE_CLUSTERS] ||
            (abilities_require(&spec->abilities, CAN_MEASURE_CLUSTERS, error) &&
             census_check(&spec->system, error))) &&
           (!spec->measures[MEASURE_CORRELATION] ||
            (abilities_require(&spec->abilities, CAN_MEASURE_CORRELATION, error) &&
             judge_correlation(spec, error)));
}

static uint64_t spins_in_snapshot(const struct system *system)
{
    return system_sites(system) * system_spins_per_site(system);
}

uint64_t snapshots_planned_spins(const struct job_spec *spec)
{
    return (uint64_t)(spec->snapshots.count * spec->replicas) * spins_in_snapshot(&spec->system);
}

bool snapshots_judge(const struct job_spec *spec, struct error *error)
{
    if (spec->snapshots.count == 0)
        return true;
    const uint64_t spins = spins_in_snapshot(&spec->system);
    if (spins > MAX_SNAPSHOT_SPINS)
        return FAIL(error, ERROR_INVALID,
                    "one snapshot may hold %" PRIu64 " spins, and this lattice has %" PRIu64,
                    MAX_SNAPSHOT_SPINS, spins);
    const uint64_t most = MAX_JOB_SNAPSHOT_SPINS / spins / (uint64_t)spec->replicas;
    if ((uint64_t)spec->snapshots.count > most)
        return FAIL_FIELD(error, "count",
                          "a job's snapshots may hold %" PRIu64
                          " spins in all, which here allows %" PRIu64 " for each %s, not %" PRId64,
                          MAX_JOB_SNAPSHOT_SPINS, most,
                          system_is_disordered(&spec->system) ? "sample" : "replica",
                          spec->snapshots.count);
    return abilities_require(&spec->abilities, CAN_TAKE_SNAPSHOTS, error);
}

struct sample_limit measure_sample_limit(const struct job_spec *spec)
{
    const uint64_t spins = (uint64_t)spec->snapshots.count * spins_in_snapshot(&spec->system);
    const struct sample_limit limits[] = {
        {MAX_SAMPLES, "a job can have"},
        {spins > 0 ? (int64_t)(MAX_JOB_SNAPSHOT_SPINS / spins) : MAX_SAMPLES,
         "its snapshots allow; submit it with a lower snapshots.count"},
        {spec->measures[MEASURE_CORRELATION]
             ? (int64_t)(MAX_REPLICA_CHANNELS / correlation_channels(spec))
             : MAX_SAMPLES,
         "the measurement of correlation allows; submit it without that"},
    };
    struct sample_limit least = limits[0];
    for (size_t i = 1; i < LENGTH(limits); i++)
        least = limits[i].most < least.most ? limits[i] : least;
    return least;
}

bool snapshots_read(const cJSON *value, struct job_spec *spec, struct error *error)
{
    enum { EVERY, COUNT, MEMBERS };
    static const char *const names[MEMBERS] = {"every", "count"};
    const cJSON *given[MEMBERS];
    struct snapshot_plan *plan = &spec->snapshots;
    if (!value)
        return true;
    if (!json_bind(value, NAMES(names, MEMBERS), given, error))
        return false;
    if (!json_read_integer(given[EVERY], 1, MAX_SWEEPS, &plan->every, error))
        return WITHIN(error, "every");
    return json_read_integer(given[COUNT], 1, MAX_SNAPSHOTS, &plan->count, error) ||
           WITHIN(error, "count");
}

void measure_put(cJSON *json, const struct job_spec *spec)
{
    cJSON *list = NULL;
    for (size_t i = 0; i < MEASURE_COUNT; i++) {
        if (!spec->measures[i])
            continue;
        list = list ? list : json_put_array(json, "measure");
        json_put_string(list, NULL, measure_names[i]);
    }
    if (spec->snapshots.count == 0)
        return;
    cJSON *plan = json_put_object(json, "snapshots");
    json_put_count(plan, "every", (uint64_t)spec->snapshots.every);
    json_put_count(plan, "count", (uint64_t)spec->snapshots.count);
}

uint64_t snapshots_taken(struct snapshot_plan plan, uint64_t measured)
{
    return plan.count > 0 ? MIN(measured / (uint64_t)plan.every, (uint64_t)plan.count) : 0;
}

void snapshots_warn(const cJSON *spec, struct doubts *doubts)
{
    const cJSON *plan = json_get(spec, "snapshots"), *jobs = json_get(spec, "jobs"), *job;
    const double every = json_get_number(plan, "every"), count = json_get_number(plan, "count"),
                 sweeps = json_get_number(spec, "sweeps");
    if (every * count > sweeps)
        doubt_add(doubts, WARNING_MISSING_SNAPSHOTS,
                  "%.0f sweeps have room for %.0f of the %.0f snapshots; %.0f sweeps give them all",
                  sweeps, floor(sweeps / every), count, every * count);
    cJSON_ArrayForEach(job, jobs)
        snapshots_warn(job, doubts);
}
