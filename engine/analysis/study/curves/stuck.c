#include "engine/analysis/study/curves/stuck.h"

#include <inttypes.h>
#include <stdlib.h>

#include "engine/base/memory.h"

/* Among the million pairs of a long scan, chance does not reach this. */
#define SIGMAS 7

/* Of direction . <x>. A run too short to have a tau_int counts as one sample. */
static double error_of(const struct results_summary *run, struct vector direction)
{
    const double tau = summary_tau(run), deviation = energy_deviation(&run->spread, direction);
    return isnan(tau) ? deviation
                      : deviation * sqrt(fmin(2 * fmax(tau, 0.5) / (double)run->sweeps, 1));
}

/* log Z is convex in theta, so the configurations that another run found can never gain more weight
 * under this run's couplings than under their own. If they do, and outweigh this run's own
 * configurations too, then it has missed them. */
static bool misses(const struct results_summary *run, const struct results_summary *other)
{
    const struct vector step = vector_add(run->spread.theta, -1, other->spread.theta),
                        gain = vector_add(other->spread.mean, -1, run->spread.mean);
    const double rounding =
        1e-9 * sqrt(vector_dot(step, step) * vector_dot(run->spread.mean, run->spread.mean));
    return vector_dot(run->spread.theta, gain) > 0 && vector_dot(step, gain) > rounding &&
           vector_dot(step, gain) > SIGMAS * hypot(error_of(run, step), error_of(other, step));
}

static const struct member *better_than(const struct curve *curve, const struct member *member)
{
    const struct results_summary *own = &member->results->summary;
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++) {
        const struct results_summary *other = &job->member->results->summary;
        if (MIN(own->sweeps, other->sweeps) >= MIN_CURVE_SWEEPS && misses(own, other))
            return job->member;
    }
    return NULL;
}

void curve_drop_stuck(struct curve *curve, struct doubts *doubts)
{
    struct curve_job *kept = allocate(curve->job_count, sizeof *kept);
    size_t count = 0;
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++) {
        const struct member *better = better_than(curve, job->member);
        if (!better)
            kept[count++] = *job;
        else
            doubt_add(
                doubts, WARNING_SHORT_THERMALIZATION,
                "job %" PRId64
                " is stuck out of equilibrium: its energy lies above that of job %" PRId64
                ", at weaker couplings. The curves leave out every such job, but may keep one "
                "that is stuck less plainly; use \"start\": \"ordered\", or a cluster algorithm",
                job->member->id, better->id);
    }
    free(curve->jobs);
    curve->jobs = kept;
    curve->job_count = count;
}
