#include "engine/analysis/study/curves/curve.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

/* Among the million pairs of a long scan, chance does not reach this. */
#define STUCK_SIGMAS 7

static int compare_curves(const struct member *a, const struct member *b)
{
    const int algorithm = strcmp(a->algorithm->name, b->algorithm->name);
    return algorithm ? algorithm : (int)a->system.geometry.size - (int)b->system.geometry.size;
}

static int by_curve_and_coupling(const void *left, const void *right)
{
    const struct curve_job *a = left, *b = right;
    const int curve = compare_curves(a->member, b->member);
    if (curve != 0 || a->coupling != b->coupling)
        return curve ? curve : a->coupling < b->coupling ? -1 : 1;
    return (a->member > b->member) - (a->member < b->member);
}

/* A symmetry that holds at a place chosen for no reason holds along the whole line. The series of
 * the staggered fields may be stored at just one end, and the curve then has them there. */
static void list_observables(struct curve *curve, const struct line *line)
{
    const struct member *member = curve->jobs->member;
    const double inset = (line->high - line->low) * M_1_PI / 1000;
    const struct system ends[2] = {line_system_at(line, &member->system, line->low + inset),
                                   line_system_at(line, &member->system, line->high - inset)};
    curve->system = ends[!has_staggered_series(&ends[0])];
    curve->observables =
        observables_list(&curve->system, &member->layout, &curve->observable_count);
}

/* Of direction . <x>, which is its deviation times sqrt(2 tau_int / N). A run too short to have a
 * tau_int counts as one sample. */
static double error_of(const struct results_summary *run, struct vector direction)
{
    const double tau = summary_tau(run), deviation = energy_deviation(&run->spread, direction);
    return isnan(tau) ? deviation
                      : deviation * sqrt(fmin(2 * fmax(tau, 0.5) / (double)run->sweeps, 1));
}

/* Whether a run has missed the configurations that another found. log Z is convex in theta, so in
 * equilibrium (theta - theta') . (<x>' - <x>) <= 0, where primes mark the other run. If that fails,
 * the one at fault is the one whose own couplings prefer the other's: theta . (<x>' - <x>) > 0. */
static bool misses(const struct results_summary *run, const struct results_summary *other)
{
    const struct vector step = vector_add(run->spread.theta, -1, other->spread.theta),
                        gain = vector_add(other->spread.mean, -1, run->spread.mean);
    const double rounding =
        1e-9 * sqrt(vector_dot(step, step) * vector_dot(run->spread.mean, run->spread.mean));
    return vector_dot(run->spread.theta, gain) > 0 && vector_dot(step, gain) > rounding &&
           vector_dot(step, gain) >
               STUCK_SIGMAS * hypot(error_of(run, step), error_of(other, step));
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

/* Removes each job whose energy is clearly above that of a weaker coupling. A quench leaves such
 * runs, in stripes that local updates cannot remove. */
static void drop_stuck(struct curve *curve, struct doubts *doubts)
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

void curves_create(struct curves *curves, const struct study *study, const double *couplings,
                   struct line line, struct doubts *doubts)
{
    struct curve_job *jobs = allocate(study->member_count, sizeof *jobs);
    size_t count = 0;
    for (size_t i = 0; i < study->member_count; i++)
        if (member_counts(&study->members[i]))
            jobs[count++] = (struct curve_job){couplings[i], &study->members[i]};
    qsort(jobs, count, sizeof *jobs, by_curve_and_coupling);
    *curves = (struct curves){.line = line, .items = allocate(0, sizeof *curves->items)};
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && compare_curves(jobs[first].member, jobs[end].member) == 0)
            end++;
        curves->items = reallocate(curves->items, curves->count + 1, sizeof *curves->items);
        struct curve *curve = &curves->items[curves->count++];
        *curve = (struct curve){.algorithm = jobs[first].member->algorithm,
                                .abilities = jobs[first].member->abilities,
                                .job_count = end - first,
                                .jobs = allocate(end - first, sizeof *jobs)};
        memcpy(curve->jobs, jobs + first, curve->job_count * sizeof *jobs);
        list_observables(curve, &line);
        /* With disorder, each job has other bonds, and their energies may differ for that alone. */
        if (line.can_reweight && curve->abilities->averaging != OVER_SAMPLES)
            drop_stuck(curve, doubts);
    }
    free(jobs);
}

void curves_release(struct curves *curves)
{
    for (size_t i = 0; i < curves->count; i++) {
        free(curves->items[i].jobs);
        free(curves->items[i].observables);
        free(curves->items[i].nodes);
        free(curves->items[i].values);
    }
    free(curves->items);
}

bool curve_differentiates(const struct curve *curve, const char *quantity)
{
    const size_t index = observables_find(curve->observables, curve->observable_count, quantity);
    return index < curve->observable_count && curve->observables[index].quantity->is_derivative;
}

void curves_warn_of_gaps(const struct curves *curves, struct doubts *doubts)
{
    const struct node *widest = NULL;
    uint32_t size = 0;
    for (size_t i = 0; i < curves->count; i++) {
        const struct curve *curve = &curves->items[i];
        for (size_t n = 1; n < curve->node_count; n++) {
            const struct node *node = &curve->nodes[n];
            if (node->distance > (widest ? widest->distance : GAP_DISTANCE)) {
                widest = node;
                size = curve->system.geometry.size;
            }
        }
    }
    if (!curves->line.can_reweight)
        doubt_add(
            doubts, WARNING_POOR_OVERLAP,
            "on a graph with per-bond couplings, only a scan of the temperature or a field can be "
            "reweighted, so the curves are just the jobs' own values");
    else if (widest)
        doubt_add(doubts, WARNING_POOR_OVERLAP,
                  "the curves have gaps where no run reaches, such as from %s = %.6g to %.6g at "
                  "L = %u; steps there would close them",
                  curves->line.coupling, widest[-1].coupling, widest->coupling, size);
}

bool curve_has_gap(const struct curve *curve, double low, double high)
{
    for (size_t i = 1; i < curve->node_count; i++)
        if (curve->nodes[i].distance > GAP_DISTANCE && curve->nodes[i].coupling > low &&
            curve->nodes[i - 1].coupling < high)
            return true;
    return false;
}
