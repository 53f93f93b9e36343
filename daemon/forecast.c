#include "daemon/forecast.h"

#include <math.h>
#include <stdlib.h>

#include "daemon/store/lists.h"
#include "engine/base/memory.h"

static int demand_order(const void *left, const void *right)
{
    const struct demand *a = left, *b = right;
    if (a->priority != b->priority)
        return a->priority > b->priority ? -1 : 1;
    return (a->seconds > b->seconds) - (a->seconds < b->seconds);
}

static void read_queue(struct forecast *forecast)
{
    struct error ignored;
    if (forecast->totals)
        return;
    store_demands(forecast->service->store, &forecast->demands, &forecast->count, &ignored);
    if (forecast->demands)
        qsort(forecast->demands, forecast->count, sizeof *forecast->demands, demand_order);
    forecast->totals = allocate(forecast->count + 1, sizeof *forecast->totals);
    for (size_t i = 0; forecast->demands && i < forecast->count; i++)
        forecast->totals[i + 1] = forecast->totals[i] + forecast->demands[i].seconds;
}

void forecast_release(struct forecast *forecast)
{
    free(forecast->demands);
    free(forecast->totals);
}

static size_t count_before(const struct forecast *forecast, struct demand demand)
{
    size_t low = 0, high = forecast->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (demand_order(&forecast->demands[middle], &demand) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Nobody knows when work will end that waits for a person. */
static bool is_any_blocked(const struct forecast *forecast, const struct job_record *jobs,
                           size_t count)
{
    struct slurm_backend *slurm = forecast->service->slurm;
    if (!slurm || slurm_status(slurm).blockage.jobs == 0)
        return false;
    for (size_t i = 0; i < count; i++)
        if (slurm_is_blocked(slurm, &jobs[i], NULL, 0))
            return true;
    return false;
}

/* By the time a job ends, those of higher priority have had all their time, and each equal has had
 * as much as this one, or less if that is all it needs. */
double forecast_sweeps(struct forecast *forecast, const struct job_record *job)
{
    const struct progress *progress = &job->progress;
    if (!state_is_active(job->state))
        return job->state == DONE ? 0 : NAN;
    if (progress->done == 0 || is_any_blocked(forecast, job, 1))
        return NAN;
    const double seconds = (progress->total - progress->done) * progress->seconds / progress->done;
    const struct settings *settings = forecast->service->settings;
    if (job->backend == BACKEND_SLURM)
        return seconds / (double)MIN(job->replicas, settings->slurm.max_jobs);
    read_queue(forecast);
    const struct demand own = {job->priority, seconds * job->threads};
    const size_t sooner = count_before(forecast, own);
    const size_t equals_end = count_before(forecast, (struct demand){job->priority, INFINITY});
    const double shared = forecast->totals[sooner] + (double)(equals_end - sooner) * own.seconds;
    return fmax(seconds / job->replicas, shared / (double)settings->workers);
}

static double cores_for(const struct forecast *forecast, const struct job_record *job)
{
    const struct settings *settings = forecast->service->settings;
    return (double)(job->backend == BACKEND_SLURM ? settings->slurm.max_jobs : settings->workers);
}

static int falling(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a < b) - (a > b);
}

/* Starting and saving a tiny job takes longer than its sweeps. This is the median time between the
 * ends of the latest such jobs, which a pause does not move; or 0 if there are few. */
static double seconds_per_tiny_job(const struct study_record *study)
{
    enum { GAPS = 32 };
    static const double tiny_seconds = 0.01;
    double *ends = allocate(study->job_count, sizeof *ends), gaps[GAPS] = {0};
    size_t count = 0;
    for (const struct job_record *job = study->jobs; job < study->jobs + study->job_count; job++)
        if (job->state == DONE && job->progress.seconds < tiny_seconds && !isnan(job->finished))
            ends[count++] = job->finished;
    qsort(ends, count, sizeof *ends, falling);
    for (size_t i = 0; count > GAPS && i < GAPS; i++)
        gaps[i] = ends[i] - ends[i + 1];
    free(ends);
    qsort(gaps, GAPS, sizeof *gaps, falling);
    return gaps[GAPS / 2];
}

/* A job that has not run yet is taken to be as fast, for each site, as the study's others. */
double forecast_study_sweeps(struct forecast *forecast, const struct study_record *study)
{
    if (!state_is_active(study->state))
        return study->state == DONE ? 0 : NAN;
    if (is_any_blocked(forecast, study->jobs, study->job_count))
        return NAN;
    double eta = 0, seconds = 0, work_done = 0, work_left = 0, jobs_left = 0;
    bool any_unstarted = false;
    for (const struct job_record *job = study->jobs; job < study->jobs + study->job_count; job++) {
        seconds += job->progress.seconds * job->threads;
        work_done += job->progress.done * (double)job->sites;
        if (!state_is_active(job->state))
            continue;
        work_left += (job->progress.total - job->progress.done) * (double)job->sites;
        jobs_left += job->progress.done < job->progress.total;
        any_unstarted |= job->progress.done == 0;
        eta = fmax(eta, forecast_sweeps(forecast, job));
    }
    if (work_done == 0)
        return NAN;
    const double cores = cores_for(forecast, study->jobs);
    eta = fmax(eta, jobs_left * seconds_per_tiny_job(study));
    return any_unstarted ? fmax(eta, work_left * seconds / work_done / cores) : eta;
}

/* An open target takes the CPU time that its last plan forecast, within its budget. */
static double with_later_rounds(const struct forecast *forecast, const struct target_record *target,
                                const struct job_record *jobs, size_t count, double this_round)
{
    if (!target_is_open(target))
        return this_round;
    if (isnan(target->forecast_cpu_seconds) || is_any_blocked(forecast, jobs, count))
        return NAN;
    double left = fmin(target->forecast_cpu_seconds, target->spec.max_cpu_seconds) -
                  target->other_cpu_seconds,
           threads = 0;
    for (const struct job_record *job = jobs; job < jobs + count; job++) {
        left -= job->progress.cpu_seconds;
        threads += state_is_active(job->state) ? job->replicas * job->threads : 0;
    }
    return threads > 0 ? fmax(this_round, fmax(left, 0) / fmin(threads, cores_for(forecast, jobs)))
                       : NAN;
}

double forecast_job(struct forecast *forecast, const struct job_record *job)
{
    return with_later_rounds(forecast, job->target, job, 1, forecast_sweeps(forecast, job));
}

double forecast_study(struct forecast *forecast, const struct study_record *study)
{
    return with_later_rounds(forecast, study->target, study->jobs, study->job_count,
                             forecast_study_sweeps(forecast, study));
}
