#include "daemon/results/study.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "daemon/errand.h"
#include "daemon/results/job.h"
#include "daemon/results/memory.h"
#include "daemon/store/cache.h"
#include "daemon/store/catalogue.h"
#include "daemon/store/measurements.h"
#include "engine/analysis/study/curves/builder.h"
#include "engine/base/abandon.h"
#include "engine/base/memory.h"
#include "engine/base/share.h"
#include "schema/binary/cached.h"
#include "schema/json/parse.h"

enum { LARGE_STUDY = 200 }; /* jobs, at some 20 kB each */
enum { MANY_BONDS = 100000 };

/* What the public structure borrows. */
struct loaded_study {
    struct analysed_study analysed;
    struct store *store;
    struct resource resource;
    double window_factor;

    size_t count;
    size_t bonds; /* of all its graphs */
    struct member *members;
    struct stored_job {
        uint64_t sweeps_done;
        size_t observable_count;
    } * stored;
    struct error *curve_faults; /* ERROR_NONE for a sound curve */
    bool drops_cancelled;       /* it has a target, and was not cancelled as a whole */
};

/* Thousands of jobs mostly have the same observables, so each shares those of the one before. */
static const struct observable *list_observables(const struct job_spec *spec,
                                                 const struct observable *before,
                                                 size_t before_count, size_t *count)
{
    struct observable *own = observables_list(&spec->system, &spec->layout, count);
    bool same = before && before_count == *count;
    for (size_t i = 0; same && i < *count; i++)
        same = own[i].quantity == before[i].quantity && own[i].field == before[i].field &&
               own[i].has_series == before[i].has_series && own[i].channel == before[i].channel;
    if (!same)
        return own;
    free(own);
    return before;
}

/* Loads all but its results. A job that has been deleted meanwhile is left out. */
static bool load_member(struct loaded_study *study, const struct job_record *record,
                        struct error *error)
{
    const size_t index = study->count;
    struct job_results *job = &study->analysed.jobs[index];
    struct stored_job *stored = &study->stored[index];
    if (!store_job_spec(study->store, record->id, &job->spec, &stored->sweeps_done, error))
        return error->kind == ERROR_NOT_FOUND;
    /* Results need no text of a graph, and every job would hold one. */
    free(job->spec.graph_text);
    job->spec.graph_text = NULL;
    study->bonds += job->spec.graph ? job->spec.graph->bond_count : 0;
    job->observables =
        list_observables(&job->spec, index > 0 ? job[-1].observables : NULL,
                         index > 0 ? stored[-1].observable_count : 0, &stored->observable_count);
    job->awaits_target = target_is_open(study->analysed.target);
    struct member *member = &study->members[study->count++];
    *member = member_of_job(job);
    member->id = record->id;
    member->is_dropped = study->drops_cancelled && record->state == CANCELLED;
    member->seconds_per_sweep = record->progress.cpu_seconds / record->progress.done;
    return abandon_check(error);
}

static bool load_results(void *context, size_t index, struct error *error)
{
    const struct loaded_study *study = context;
    struct member *member = &study->members[index];
    struct job_results *job = &study->analysed.jobs[index];
    const struct stored_job *stored = &study->stored[index];
    const bool ok = job_results_fill(study->store, member->id, stored->sweeps_done,
                                     stored->observable_count, study->window_factor, job, error);
    member->replicas = job->spec.replicas;
    member->fault = ok ? NULL : must(strdup(error->message));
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
static bool load_curve(void *context, size_t piece, struct error *error)
{
    struct loaded_study *loaded = context;
    struct analysed_study *study = &loaded->analysed;
    struct store *store = loaded->store;
    const int64_t id = loaded->resource.id;
    const bool uses_cache = loaded->window_factor == DEFAULT_WINDOW_FACTOR;
    const size_t index = study->answer.curves.count - 1 - piece; /* the largest size first */
    struct curve *curve = &study->answer.curves.items[index];
    struct buffer record = {0};
    bool is_final = true;
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++) {
        put_u64(&record, (uint64_t)job->member->id);
        put_u64(&record, job->member->results->summary.sweeps);
        is_final &= job_results_are_final(job_of(study, job->member));
    }
    const struct cache_entry entry =
        cache_entry_of(loaded->resource, (int64_t)index, XXH3_64bits(record.bytes, record.size));
    bool ok = uses_cache && store_cached(store, &entry, &record) &&
              cached_curve_read(&record, (uint64_t)id, curve);
    if (!ok) {
        struct series_opener opener = {.store = store};
        ok = curve_reweight(curve, &study->answer.curves.line,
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
    loaded->curve_faults[index] = *error;
    return true;
}

static bool share(struct loaded_study *study, size_t count,
                  bool (*load)(void *, size_t, struct error *), memory_estimate *estimate,
                  struct error *error)
{
    const struct shared_work work = {count, load, study, estimate(study->store, study->resource)};
    return share_run(&work, error);
}

static bool load_curves(struct loaded_study *loaded, struct error *error)
{
    struct analysed_study *study = &loaded->analysed;
    struct answer *answer = &study->answer;
    double *couplings = allocate(loaded->count, sizeof *couplings);
    for (size_t i = 0; i < loaded->count; i++)
        couplings[i] = scan_coupling_of(&study->scan, &study->jobs[i].spec.model);
    answer_add_curves(answer, couplings, scan_line(&study->scan, &study->jobs->spec.system));
    free(couplings);
    loaded->curve_faults = allocate(answer->curves.count, sizeof *loaded->curve_faults);
    const bool ok = share(loaded, answer->curves.count, load_curve, curve_memory, error);
    for (size_t i = 0; i < answer->curves.count; i++)
        if (loaded->curve_faults[i].kind != ERROR_NONE)
            doubt_add(&answer->doubts, WARNING_JOB_WARNINGS, "L = %u is left out of the curves: %s",
                      answer->curves.items[i].system.geometry.size,
                      loaded->curve_faults[i].message);
    return ok;
}

static bool load_members(struct loaded_study *loaded, struct error *error)
{
    struct analysed_study *study = &loaded->analysed;
    struct study_record record;
    if (store_study(loaded->store, loaded->resource.id, true, &record, error))
        study->spec = json_parse_stored(record.spec, "the study's spec", error);
    study->target = record.target;
    record.target = NULL;
    study->jobs = allocate(record.job_count, sizeof *study->jobs);
    loaded->members = allocate(record.job_count, sizeof *loaded->members);
    loaded->stored = allocate(record.job_count, sizeof *loaded->stored);
    for (size_t i = 0; study->target && i < record.job_count; i++)
        loaded->drops_cancelled |= record.jobs[i].state != CANCELLED;
    bool ok = study->spec != NULL;
    for (size_t i = 0; ok && i < record.job_count; i++)
        ok = load_member(loaded, &record.jobs[i], error);
    study_record_release(&record);
    return ok && share(loaded, loaded->count, load_results, member_memory, error);
}

static bool load_answer(struct loaded_study *loaded, enum study_depth depth, struct error *error)
{
    struct analysed_study *study = &loaded->analysed;
    struct answer *answer = &study->answer;
    answer_create(answer, loaded->members, loaded->count);
    answer->has_target = study->target != NULL;
    answer->is_scan =
        scan_spec_read(json_get(study->spec, "scan"), NULL, &study->scan, &(struct error){0});
    if (answer->is_scan && depth >= STUDY_CURVES && !load_curves(loaded, error))
        return false;
    if (depth == STUDY_ANSWER)
        answer_conclude(answer);
    return true;
}

struct analysed_study *analyse_study(struct store *store, int64_t id, double window_factor,
                                     enum study_depth depth, struct error *error)
{
    struct loaded_study *loaded = allocate(1, sizeof *loaded);
    *loaded = (struct loaded_study){.store = store, {KIND_STUDY, id}, window_factor};
    struct errand errand;
    const bool ok = errand_begin_analysis(&errand, store, loaded->resource, error) &&
                    load_members(loaded, error) && load_answer(loaded, depth, error);
    errand_end(&errand);
    if (ok)
        return &loaded->analysed;
    analysed_study_destroy(&loaded->analysed);
    return NULL;
}

void analysed_study_destroy(struct analysed_study *study)
{
    if (!study)
        return;
    struct loaded_study *loaded = (struct loaded_study *)study;
    const bool was_large = loaded->count > LARGE_STUDY || loaded->bonds > MANY_BONDS;
    answer_release(&study->answer);
    for (size_t i = loaded->count; i-- > 0;) {
        struct job_results *job = &study->jobs[i];
        if (i == 0 || job->observables != job[-1].observables)
            free((void *)job->observables);
        results_release(&job->results);
        job_spec_release(&job->spec);
        free((void *)loaded->members[i].fault);
    }
    free(loaded->members);
    free(loaded->stored);
    free(loaded->curve_faults);
    free(study->jobs);
    free(study->target);
    cJSON_Delete(study->spec);
    free(loaded);
    /* Each thread has a heap of its own, which would keep all this beside the next request's. */
    if (was_large)
        malloc_trim(0);
}
