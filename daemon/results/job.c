#include "daemon/results/job.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/errand.h"
#include "daemon/results/walk.h"
#include "daemon/store/cache.h"
#include "daemon/store/measurements.h"
#include "daemon/store/targets.h"
#include "engine/analysis/job/analyse.h"
#include "engine/analysis/job/disorder/mean_rho.h"
#include "engine/base/abandon.h"
#include "engine/base/memory.h"
#include "schema/binary/cached.h"
#include "schema/report/phases_report.h"
#include "schema/report/target_report.h"

static struct run run_of(struct job_view *view, const struct observable *observables, size_t count,
                         double window_factor)
{
    const struct job_spec *spec = &view->spec;
    return (struct run){.system = &spec->system,
                        .algorithm = spec->algorithm,
                        .layout = &spec->layout,
                        .abilities = spec->abilities,
                        .observables = observables,
                        .observable_count = count,
                        .thermalization = (uint64_t)spec->thermalization,
                        .snapshot_spacing =
                            spec->snapshots.count > 1 ? (uint64_t)spec->snapshots.every : 0,
                        .starts_ordered = spec->start == START_ORDERED,
                        .window_factor = window_factor,
                        .pool = &view->pool,
                        .series = view->series,
                        .realizations = view->realizations};
}

static bool compute_results(struct store *store, int64_t id, double window_factor,
                            struct job_results *job, struct error *error)
{
    struct job_view *view = job_view_open(store, id, error);
    if (!view)
        return false;
    struct run run = run_of(view, job->observables, job->results.count, window_factor);
    results_release(&job->results);

    job->spec.sweeps = view->spec.sweeps; /* it may have been extended meanwhile */
    job->spec.replicas = view->spec.replicas;
    struct errand errand;
    const bool ok = errand_begin_analysis(&errand, store, (struct resource){KIND_JOB, id}, error) &&
                    (run.abilities.averaging != OVER_WEIGHTS ||
                     walk_load(store, id, (uint32_t)view->spec.replicas, &run.walk, error)) &&
                    results_analyse(&run, &job->results, error);
    errand_end(&errand);
    job->state_hash = state_hash_of(view->spin_hashes, (size_t)view->spec.replicas);
    if (ok && !abandon_has_begun() && window_factor == DEFAULT_WINDOW_FACTOR &&
        job->results.summary.sweeps > 0) {
        const struct cache_entry entry =
            cache_entry_of((struct resource){KIND_JOB, id}, 0, view->sweeps_done);
        struct buffer record = {0};
        cached_results_write(&job->results, job->state_hash, (uint64_t)id, &record);
        store_cache(store, &entry, &record);
        buffer_release(&record);
    }
    job_view_close(view);
    return ok;
}

bool job_results_fill(struct store *store, int64_t id, uint64_t sweeps_done, size_t count,
                      double window_factor, struct job_results *job, struct error *error)
{
    const struct cache_entry entry =
        cache_entry_of((struct resource){KIND_JOB, id}, 0, sweeps_done);
    struct buffer record = {0};
    results_create(&job->results, count);
    const bool ok =
        abandon_check(error) &&
        ((window_factor == DEFAULT_WINDOW_FACTOR && store_cached(store, &entry, &record) &&
          cached_results_read(&record, (uint64_t)id, &job->results, &job->state_hash)) ||
         compute_results(store, id, window_factor, job, error));
    buffer_release(&record);
    if (!ok)
        results_release(&job->results);
    return ok;
}

bool job_results_load(struct store *store, int64_t id, double window_factor,
                      struct job_results *job, struct error *error)
{
    *job = (struct job_results){0};
    uint64_t sweeps_done;
    if (!store_job_spec(store, id, &job->spec, &sweeps_done, error))
        return false;
    size_t count;
    job->observables = observables_list(&job->spec.system, &job->spec.layout, &count);
    return job_results_fill(store, id, sweeps_done, count, window_factor, job, error);
}

void job_results_release(struct job_results *job)
{
    results_release(&job->results);
    job_spec_release(&job->spec);
    free((void *)job->observables);
}

/* A temperature of NAN leaves the results as they are. */
static bool reweight(struct store *store, int64_t id, double temperature, struct job_results *job,
                     struct error *error)
{
    if (isnan(temperature))
        return true;
    struct job_view *view = job_view_open(store, id, error);
    if (!view)
        return false;
    const struct run run =
        run_of(view, job->observables, job->results.count, DEFAULT_WINDOW_FACTOR);
    const bool ok = results_reweight(&run, temperature, &job->results, error);
    job_view_close(view);
    return ok;
}

cJSON *analyse_job(struct store *store, int64_t id, double window_factor, double temperature,
                   struct error *error)
{
    struct job_results job = {0};
    struct target_record *target;
    bool awaits_target;
    cJSON *json = NULL;
    if (store_job_target(store, id, &target, &awaits_target, error) &&
        job_results_load(store, id, window_factor, &job, error) &&
        reweight(store, id, temperature, &job, error)) {
        const struct system moved = system_at_temperature(&job.spec.system, temperature);
        job.awaits_target = awaits_target;
        json = job_results_json(&job, isnan(temperature) ? &job.spec.system : &moved);
        target_report_job(json, isnan(temperature) ? target : NULL, &job);
    }
    free(target);
    job_results_release(&job);
    return json;
}

cJSON *analyse_histogram(struct store *store, int64_t id, double temperature, struct error *error)
{
    struct job_results job;
    const bool is_loaded = job_results_load(store, id, DEFAULT_WINDOW_FACTOR, &job, error) &&
                           reweight(store, id, temperature, &job, error);
    struct job_view *view = is_loaded ? job_view_open(store, id, error) : NULL;
    cJSON *json = NULL;
    if (view) {
        const struct run run = run_of(view, NULL, 0, DEFAULT_WINDOW_FACTOR);
        struct energy_histogram histogram = {0};
        if (abilities_require(&run.abilities, HAS_HISTOGRAM, error) &&
            energy_histogram_of(&run, temperature, &histogram, error))
            json = energy_histogram_json(&histogram, &job.results.summary);
        free(histogram.points);
        job_view_close(view);
    }
    job_results_release(&job);
    return json;
}

/* The leading energy has a series even where the results do not list it. */
static bool find_series(const struct job_spec *spec, const char *name, struct observable *out,
                        struct error *error)
{
    *out = observable_of("energy", leading_field(&spec->system));
    size_t listed, count = 0, index = 0;
    struct observable *all = observables_list(&spec->system, &spec->layout, &listed);
    const char **names = allocate(listed, sizeof *names);
    for (size_t i = 0; i < listed; i++) {
        if (all[i].has_series) {
            all[count] = all[i];
            names[count] = all[count].name;
            count++;
        }
    }
    const bool is_leading = !name || strcmp(name, out->name) == 0;
    const bool ok = is_leading || names_find(NAMES(names, count), name, "series", &index, error) ||
                    WITHIN(error, "observable");
    if (ok && !is_leading)
        *out = all[index];
    free(names);
    free(all);
    return ok;
}

/* With disorder, tau_int comes from every sample, and so from the job's results. */
static bool analyse_mean_rho(struct store *store, int64_t id, const struct run *run,
                             const struct observable *observable, struct rho_curve *out,
                             struct error *error)
{
    struct job_results job;
    bool ok = job_results_load(store, id, run->window_factor, &job, error);
    if (ok) {
        const struct results *results = &job.results;
        const size_t index = observables_find(job.observables, results->count, observable->name);
        ok = mean_rho_analyse(run, observable,
                              index < results->count ? results->times[index].tau_int
                                                     : results->summary.tau_int,
                              results->summary.time_unit, out, error);
    }
    job_results_release(&job);
    return ok;
}

cJSON *analyse_autocorrelation(struct store *store, int64_t job, const char *name,
                               double window_factor, struct error *error)
{
    struct job_view *view = job_view_open(store, job, error);
    if (!view)
        return NULL;
    const struct run run = run_of(view, NULL, 0, window_factor);
    struct observable observable;
    struct rho_curve curve = {0};
    cJSON *json = NULL;
    if (find_series(&view->spec, name, &observable, error) &&
        (run.abilities.averaging == OVER_SAMPLES
             ? analyse_mean_rho(store, job, &run, &observable, &curve, error)
             : rho_curve_analyse(&run, &observable, &curve, error)))
        json = rho_curve_json(observable.name, &curve);
    rho_curve_release(&curve);
    job_view_close(view);
    return json;
}
