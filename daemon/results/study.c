#include "daemon/results/study.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "daemon/errand.h"
#include "daemon/results/job.h"
#include "daemon/store/cache.h"
#include "daemon/store/catalogue.h"
#include "daemon/store/measurements.h"
#include "engine/analysis/study/curves/builder.h"
#include "engine/base/abandon.h"
#include "engine/base/memory.h"
#include "schema/binary/cached.h"
#include "schema/json/parse.h"

enum { LARGE_STUDY = 200 }; /* jobs, at some 20 kB each */
enum { MANY_BONDS = 100000 };

/* What the public structure borrows. */
struct loaded_study {
    struct analysed_study analysed;
    size_t count;
    size_t bonds; /* of all its graphs */
    struct member *members;
    bool drops_cancelled; /* it has a target, and was not cancelled as a whole */
};

/* Thousands of jobs mostly have the same observables, so each shares those of the one before. */
static const struct observable *list_observables(const struct job_spec *spec,
                                                 const struct job_results *before, size_t *count)
{
    struct observable *own = observables_list(&spec->system, &spec->layout, count);
    bool same = before && before->results.count == *count;
    for (size_t i = 0; same && i < *count; i++)
        same = own[i].quantity == before->observables[i].quantity &&
               own[i].field == before->observables[i].field &&
               own[i].has_series == before->observables[i].has_series &&
               own[i].channel == before->observables[i].channel;
    if (!same)
        return own;
    free(own);
    return before->observables;
}

/* A job that has been deleted meanwhile is left out. */
static bool load_member(struct store *store, const struct job_record *record, double window_factor,
                        struct loaded_study *study, struct error *error)
{
    struct job_results *job = &study->analysed.jobs[study->count];
    uint64_t sweeps_done;
    if (!store_job_spec(store, record->id, &job->spec, &sweeps_done, error))
        return error->kind == ERROR_NOT_FOUND;
    /* Results need no text of a graph, and every job would hold one. */
    free(job->spec.graph_text);
    job->spec.graph_text = NULL;
    study->bonds += job->spec.graph ? job->spec.graph->bond_count : 0;
    size_t count;
    job->observables = list_observables(&job->spec, study->count > 0 ? job - 1 : NULL, &count);
    const bool ok =
        job_results_fill(store, record->id, sweeps_done, count, window_factor, job, error);
    study->members[study->count++] =
        (struct member){.id = record->id,
                        .system = job->spec.system,
                        .algorithm = job->spec.algorithm,
                        .layout = job->spec.layout,
                        .abilities = &job->spec.abilities,
                        .seed = job->spec.seed,
                        .replicas = job->spec.replicas,
                        .is_dropped = study->drops_cancelled && record->state == CANCELLED,
                        .seconds_per_sweep = record->progress.cpu_seconds / record->progress.done,
                        .observables = job->observables,
                        .results = &job->results,
                        .fault = ok ? NULL : must(strdup(error->message))};
    return ok || error->kind == ERROR_NOT_FOUND || error->kind == ERROR_DAMAGED;
}

struct series_opener {
    struct store *store;
    struct job_view *view;
};

static bool open_series(void *context, const struct member *member, struct series *out,
                        struct error *error)
{
    struct series_opener *opener = context;
    if (opener->view)
        job_view_close(opener->view);
    opener->view = job_view_open(opener->store, member->id, error);
    if (!opener->view)
        return false;
    *out = opener->view->series;
    return series_length(out) >= member->results->summary.series_sweeps ||
           FAIL(error, ERROR_CONFLICT, RESTARTED);
}

static bool open_realizations(void *context, const struct member *member, struct realizations *out,
                              struct error *error)
{
    const struct series_opener *opener = context;
    if (!open_series(context, member, &(struct series){0}, error))
        return false;
    *out = opener->view->realizations;
    return true;
}

/* A curve depends on its jobs' tau_int, so only that of the default window may use the cache. */
static bool load_curve(struct store *store, int64_t id, bool uses_cache,
                       struct analysed_study *study, size_t index, struct error *error)
{
    struct curve *curve = &study->curves.items[index];
    struct buffer record = {0};
    bool is_final = true;
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++) {
        put_u64(&record, (uint64_t)job->member->id);
        put_u64(&record, job->member->results->summary.sweeps);
        is_final &= job_results_are_final(job_of(study, job->member));
    }
    const struct cache_entry entry = cache_entry_of(
        (struct resource){KIND_STUDY, id}, (int64_t)index, XXH3_64bits(record.bytes, record.size));
    bool ok = uses_cache && store_cached(store, &entry, &record) &&
              cached_curve_read(&record, (uint64_t)id, curve);
    if (!ok) {
        struct series_opener opener = {.store = store};
        ok = curve_reweight(curve, &study->curves.line,
                            (struct series_source){open_series, open_realizations, &opener}, error);
        if (opener.view)
            job_view_close(opener.view);
        record.size = 0;
        if (ok && uses_cache && is_final && !abandon_has_begun()) {
            cached_curve_write(curve, (uint64_t)id, &record);
            store_cache(store, &entry, &record);
        }
    }
    buffer_release(&record);
    if (ok || (error->kind != ERROR_DAMAGED && error->kind != ERROR_NOT_FOUND))
        return ok;
    curve->node_count = 0;
    doubt_add(&study->doubts, WARNING_JOB_WARNINGS, "L = %u is left out of the curves: %s",
              curve->system.geometry.size, error->message);
    return true;
}

static bool analyse_scan(struct store *store, int64_t id, double window_factor,
                         enum study_depth depth, struct analysed_study *study, struct error *error)
{
    const size_t count = study->study.member_count;
    double *couplings = allocate(count, sizeof *couplings);
    for (size_t i = 0; i < count; i++)
        couplings[i] = scan_coupling_of(&study->scan, &study->jobs[i].spec.model);
    curves_create(&study->curves, &study->study, couplings,
                  scan_line(&study->scan, &study->jobs->spec.system), &study->doubts);
    free(couplings);
    for (size_t i = 0; i < study->curves.count; i++)
        if (!load_curve(store, id, window_factor == DEFAULT_WINDOW_FACTOR, study, i, error))
            return false;
    if (depth == STUDY_TRANSITIONS)
        transitions_find(&study->curves, &study->transitions, &study->doubts);
    return true;
}

struct analysed_study *analyse_study(struct store *store, int64_t id, double window_factor,
                                     enum study_depth depth, struct error *error)
{
    struct loaded_study *loaded = allocate(1, sizeof *loaded);
    struct analysed_study *study = &loaded->analysed;
    struct study_record record = {0};
    struct errand errand;
    if (errand_begin_analysis(&errand, store, (struct resource){KIND_STUDY, id}, error) &&
        store_study(store, id, true, &record, error))
        study->spec = json_parse_stored(record.spec, "the study's spec", error);
    study->jobs = allocate(record.job_count, sizeof *study->jobs);
    loaded->members = allocate(record.job_count, sizeof *loaded->members);
    for (size_t i = 0; record.target && i < record.job_count; i++)
        loaded->drops_cancelled |= record.jobs[i].state != CANCELLED;
    bool ok = study->spec != NULL;
    for (size_t i = 0; ok && i < record.job_count; i++)
        ok = load_member(store, &record.jobs[i], window_factor, loaded, error);
    study->target = record.target;
    record.target = NULL;
    study_record_release(&record);
    for (size_t i = 0; i < loaded->count; i++)
        study->jobs[i].awaits_target = target_is_open(study->target);
    if (ok) {
        study_create(&study->study, loaded->members, loaded->count, &study->doubts);
        study->is_scan =
            scan_spec_read(json_get(study->spec, "scan"), NULL, &study->scan, &(struct error){0});
        ok = !study->is_scan || depth == STUDY_JOBS ||
             analyse_scan(store, id, window_factor, depth, study, error);
    }
    errand_end(&errand);
    if (ok)
        return study;
    analysed_study_destroy(study);
    return NULL;
}

void analysed_study_destroy(struct analysed_study *study)
{
    if (!study)
        return;
    struct loaded_study *loaded = (struct loaded_study *)study;
    const bool was_large = loaded->count > LARGE_STUDY || loaded->bonds > MANY_BONDS;
    transitions_release(&study->transitions);
    curves_release(&study->curves);
    study_release(&study->study);
    doubts_release(&study->doubts);
    for (size_t i = loaded->count; i-- > 0;) {
        struct job_results *job = &study->jobs[i];
        if (i == 0 || job->observables != job[-1].observables)
            free((void *)job->observables);
        results_release(&job->results);
        job_spec_release(&job->spec);
        free((void *)loaded->members[i].fault);
    }
    free(loaded->members);
    free(study->jobs);
    free(study->target);
    cJSON_Delete(study->spec);
    free(loaded);
    /* Each thread has a heap of its own, which would keep all this beside the next request's. */
    if (was_large)
        malloc_trim(0);
}
