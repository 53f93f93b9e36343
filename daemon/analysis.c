#include "daemon/analysis.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon/store/catalogue.h"
#include "daemon/store/measurements.h"
#include "daemon/store/work.h"
#include "engine/base/memory.h"
#include "schema/json/parse.h"
#include "schema/report/job_results.h"
#include "schema/report/study_results.h"

struct cache_key {
    char text[96];
};

static struct cache_key key_of(const struct job_spec *spec, uint64_t sweeps_done)
{
    struct cache_key key;
    snprintf(key.text, sizeof key.text, "%s/%d/%" PRIu64 "/%" PRId64, ASHKIND_VERSION,
             RESULTS_REVISION, sweeps_done, spec->sweeps);
    return key;
}

static struct run run_of(struct snapshot *snapshot, double window_factor)
{
    const struct job_spec *spec = &snapshot->spec;
    return (struct run){&spec->system, spec->algorithm, (uint64_t)spec->thermalization,
                        window_factor, &snapshot->pool, snapshot->series};
}

static cJSON *compute_results(struct store *store, int64_t job, double window_factor,
                              struct error *error)
{
    struct snapshot *snapshot = snapshot_open(store, job, error);
    if (!snapshot)
        return NULL;
    const struct run run = run_of(snapshot, window_factor);
    struct results results;
    cJSON *json = results_analyse(&run, &results, error)
                      ? job_results_json(&snapshot->spec, &results, snapshot->spin_hashes)
                      : NULL;
    if (json && window_factor == DEFAULT_WINDOW_FACTOR && results.sweeps > 0)
        store_cache_results(store, job, key_of(&snapshot->spec, snapshot->sweeps_done).text, json);
    snapshot_close(snapshot);
    return json;
}

/* Fills a member's spec and results. Without a spec it returns false. */
static bool load_member(struct store *store, double window_factor, struct study_member *member)
{
    uint64_t sweeps_done;
    if (!store_job_spec(store, member->id, &member->spec, &sweeps_done, &member->fault))
        return false;
    if (window_factor == DEFAULT_WINDOW_FACTOR)
        member->results =
            store_cached_results(store, member->id, key_of(&member->spec, sweeps_done).text);
    if (!member->results)
        member->results = compute_results(store, member->id, window_factor, &member->fault);
    return true;
}

struct members {
    cJSON *spec;
    size_t count;
    struct study_member *items;
};

static void members_release(struct members *members)
{
    for (size_t i = 0; i < members->count; i++) {
        job_spec_release(&members->items[i].spec);
        cJSON_Delete(members->items[i].results);
    }
    free(members->items);
    cJSON_Delete(members->spec);
}

/* A job with damaged measurements stays in without results, and becomes a warning. */
static bool load_members(struct store *store, int64_t id, double window_factor, struct members *out,
                         struct error *error)
{
    struct study_record study;
    bool ok = store_study(store, id, true, &study, error);
    *out = (struct members){.spec = ok ? json_parse_stored(study.spec, "the study's spec", error)
                                       : NULL,
                            .items = allocate(study.job_count, sizeof *out->items)};
    ok = out->spec != NULL;
    for (size_t i = 0; ok && i < study.job_count; i++) {
        const struct job_record *job = &study.jobs[i];
        struct study_member *member = &out->items[out->count];
        *member = (struct study_member){
            .id = job->id, .seconds_per_sweep = job->progress.cpu_seconds / job->progress.done};
        const bool loaded = load_member(store, window_factor, member);
        out->count += loaded;
        ok = member->results || member->fault.kind == ERROR_NOT_FOUND ||
             (loaded && member->fault.kind == ERROR_DAMAGED);
        if (!ok)
            *error = member->fault;
    }
    study_record_release(&study);
    return ok;
}

cJSON *analyse_results(struct store *store, struct resource resource, double window_factor,
                       struct error *error)
{
    if (resource.kind == KIND_JOB) {
        struct study_member job = {.id = resource.id};
        load_member(store, window_factor, &job);
        job_spec_release(&job.spec);
        *error = job.fault;
        return job.results;
    }
    struct members members;
    cJSON *json = load_members(store, resource.id, window_factor, &members, error)
                      ? study_results_json(members.spec, members.items, members.count)
                      : NULL;
    members_release(&members);
    return json;
}

cJSON *analyse_study_fits(struct store *store, int64_t study, const char *quantity,
                          const struct ansatz *ansatz, size_t selected, double window_factor,
                          struct error *error)
{
    struct members members;
    cJSON *json =
        load_members(store, study, window_factor, &members, error)
            ? study_fits_json(members.items, members.count, quantity, ansatz, selected, error)
            : NULL;
    members_release(&members);
    return json;
}

static bool find_observable(const struct job_spec *spec, const char *name, struct observable *out,
                            struct error *error)
{
    *out = observable_energy(leading_field(&spec->system));
    struct observable all[MAX_OBSERVABLES + 1];
    const char *names[MAX_OBSERVABLES + 1];
    size_t listed = observables_list(&spec->system, spec->algorithm, all), count = 0, index;
    if (!system_has_field(&spec->system, out->field)) {
        all[listed] = *out;
        all[listed++].has_series = true;
    }
    for (size_t i = 0; i < listed; i++) {
        if (all[i].has_series) {
            all[count] = all[i];
            names[count] = all[count].name;
            count++;
        }
    }
    if (!names_find(NAMES(names, count), name ? name : out->name, "series", &index, error))
        return WITHIN(error, "observable");
    *out = all[index];
    return true;
}

cJSON *analyse_correlation(struct store *store, int64_t job, const char *name, double window_factor,
                           struct error *error)
{
    struct snapshot *snapshot = snapshot_open(store, job, error);
    if (!snapshot)
        return NULL;
    const struct run run = run_of(snapshot, window_factor);
    struct observable observable;
    struct correlation correlation = {0};
    cJSON *json = NULL;
    if (find_observable(&snapshot->spec, name, &observable, error) &&
        correlation_analyse(&run, &observable, &correlation, error))
        json = correlation_json(observable.name, &correlation);
    free(correlation.rho);
    free(correlation.rho_error);
    snapshot_close(snapshot);
    return json;
}

cJSON *analyse_spins(struct store *store, int64_t job, uint32_t replica, uint32_t max_width,
                     struct error *error)
{
    struct job_spec spec;
    struct checkpoint checkpoint;
    if (!store_load_checkpoint(store, (struct replica_id){job, replica}, &spec, &checkpoint, error))
        return NULL;
    struct chain_state state = {0};
    cJSON *json = NULL;
    if (checkpoint.sweeps == 0)
        error_set(error, ERROR_CONFLICT, NULL, "replica %u has no checkpoint yet", replica);
    else if (checkpoint_read_state(&spec, replica, &checkpoint, &state, error))
        json = spins_json(&spec, replica, &state, max_width);
    free(state.spins);
    checkpoint_release(&checkpoint);
    job_spec_release(&spec);
    return json;
}
