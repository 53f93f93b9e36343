#include "engine/analysis/plan/trust.h"

#include "engine/base/memory.h"

/* Results warn below 1000 and 20 autocorrelation times, 64 round trips and 20 crossings. Plans aim
 * well past those, so that a run is seldom accepted because its times happened to come
 * out short. */
enum { RUN_TAUS = 1600, THERMALIZATION_TAUS = 50, ROUND_TRIPS = 128, CROSSINGS = 60 };

/* A time from a run of under TELLING_TAUS, or from another place, may be this much too short. A
 * thermalization allows for that, since it cannot be extended. */
#define GUESS_MARGIN 2.0
enum { TELLING_TAUS = 300 };

/* Each sample of the disorder pays for its own thermalization, and longer samples do not lower the
 * scatter between them. So they stay nearer to their limits, which are 30 and 20 times, and 30. */
enum { SAMPLE_RUN_TAUS = 120, SAMPLE_THERMALIZATION_TAUS = 40, SAMPLES = 64 };

/* A thermalization of fewer autocorrelation times than this is barely enough. */
enum { SAFE_THERMALIZATION_TAUS = 30 };

/* Each of many replicas is at least this long, so that its own autocorrelations and crossings show.
 */
enum { REPLICA_TAUS = 100 };

/* A replica of so many autocorrelation times has outgrown a short thermalization: its start is too
 * small a share of it to matter, unless that shows as a drift or an outlier. */
enum { OUTGROWN_TAUS = 2000 };

/* The step for a run that shows no time scale yet, and the least for one that does. */
enum { BLIND_GROWTH = 8, BLIND_SAMPLE_GROWTH = 3 };
#define LEAST_GROWTH 1.5

/* A run that is still out of equilibrium after so many autocorrelation times of thermalization, or
 * has never changed phase in so many of measurement, is trapped. The times that it shows then say
 * nothing of how long it would take to escape. */
enum { HOPELESS_THERMALIZATION = 2000, HOPELESS_RUN = 20000 };

/* What shows nothing yet gets runs this much longer, until they are MOST_FRUITLESS times as long as
 * trust takes. */
enum { FRUITLESS_GROWTH = 4, MOST_FRUITLESS = 12 };

static void give_up(struct draft *draft, size_t index, const char *warning);
static void lengthen(struct draft *draft, size_t index, const char *warning);
static void await_crossings(struct draft *draft, size_t index, const char *warning);
static void add_samples(struct draft *draft, size_t index, const char *warning);
static void relearn(struct draft *draft, size_t index, const char *warning);
static void resettle(struct draft *draft, size_t index, const char *warning);
static void thermalize(struct draft *draft, size_t index, const char *warning);

/* What to do about each grave doubt. The first that a job has speaks for it. One that is `final`
 * explains those after it. */
static const struct treatment {
    enum warning_code code;
    bool is_final;
    void (*remedy)(struct draft *draft, size_t index, const char *warning);
} treatments[] = {
    {WARNING_CONSTANT_SERIES, true, give_up},
    {WARNING_UNCONVERGED_WEIGHTS, true, relearn},
    {WARNING_METASTABLE, true, await_crossings},
    {WARNING_NO_DATA, true, lengthen},
    {WARNING_FEW_SAMPLES, false, add_samples},
    {WARNING_SHORT_RUN, false, lengthen},
    {WARNING_DRIFT, true, resettle},
    {WARNING_OUTLIER, true, resettle},
    {WARNING_REPLICAS_DISAGREE, true, resettle},
    {WARNING_SHORT_THERMALIZATION, true, thermalize},
    {WARNING_SHORT_RUN_TAU_EXP, true, lengthen},
};

/* Of any observable, in the sweeps that a spec counts. 0 if none is known. */
static double longest_tau(const struct member *member)
{
    const struct results *results = member->results;
    double longest = results->summary.tau_int.estimate.value;
    for (size_t i = 0; i < results->count; i++)
        longest = fmax(fmax(longest, results->times[i].tau_int.estimate.value),
                       results->times[i].tau_int.tail_time);
    return isnan(longest) ? 0 : fmax(longest / results->summary.time_unit, 0.5);
}

/* The time in which a chain forgets its start, or 0 if that is not known. A multicanonical one must
 * first learn its weights, which takes some tens of round trips. */
static double memory_time(const struct draft *draft, size_t index)
{
    const struct member *member = draft_member(draft, index);
    const double trips = member->results->summary.walk.round_trips;
    return trips >= 2 ? 2 * effort_data(draft->request->jobs[index].effort) / trips
                      : longest_tau(member);
}

/* Samples of the disorder all share the bias of their start, however small it is in each. */
static bool has_outgrown_start(const struct member *member)
{
    const double tau = longest_tau(member);
    return member->abilities->averaging != OVER_SAMPLES && tau > 0 &&
           (double)member->results->summary.series_sweeps >=
               OUTGROWN_TAUS * tau * (double)member->replicas;
}

/* The message of the job's doubt with this code, if that keeps a target from being met. */
static const char *warning_of(const struct member *member, enum warning_code code, bool needs_decay)
{
    const struct doubt *doubt = doubt_find(&member->results->summary.doubts, code);
    const bool counts = doubt && doubt_is_grave(doubt) &&
                        doubt_concerns(doubt, needs_decay ? TAU_EXP : NULL) &&
                        !(code == WARNING_SHORT_THERMALIZATION && has_outgrown_start(member));
    return counts && member_counts_for_target(member) ? doubt->message : NULL;
}

const char *trust_doubt(const struct member *member, bool needs_decay)
{
    const char *message = member->is_dropped ? NULL : member->fault;
    for (size_t i = 0; i < LENGTH(treatments) && !message; i++)
        message = warning_of(member, treatments[i].code, needs_decay);
    return message;
}

struct standing standing_of(const struct answer *answer, const struct goal *goals, size_t count)
{
    struct standing standing = {.estimate = count > 0 ? goals->estimate : NO_ESTIMATE};
    bool needs_decay = false;
    for (const struct goal *goal = goals; goal < goals + count; goal++) {
        if (goal->estimate.error > standing.estimate.error || isnan(goal->estimate.error))
            standing.estimate = goal->estimate;
        if (!standing.doubt && goal->doubt)
            standing.doubt = goal->doubt->message;
        needs_decay |= goal->needs_decay;
    }
    for (size_t i = 0; !standing.doubt && i < answer->study.member_count; i++)
        standing.doubt = trust_doubt(&answer->study.members[i], needs_decay);
    return standing;
}

struct effort trust_least_effort(const struct draft *draft, size_t index)
{
    const struct member *member = draft_member(draft, index);
    const struct effort now = draft->request->jobs[index].effort;
    const double tau = longest_tau(member), trips = member->results->summary.walk.round_trips;
    if (grows_by_samples(&draft->request->jobs[index]))
        return (struct effort){SAMPLE_THERMALIZATION_TAUS * tau, SAMPLE_RUN_TAUS * tau, SAMPLES};
    const bool is_guess = effort_data(now) < TELLING_TAUS * tau;
    return (struct effort){(is_guess ? GUESS_MARGIN : 1) * THERMALIZATION_TAUS * tau,
                           trips >= 2 ? now.sweeps * ROUND_TRIPS / trips
                                      : RUN_TAUS * tau / now.replicas,
                           now.replicas};
}

static struct effort effort_beside(const struct draft *draft, size_t member, bool is_near)
{
    const struct planned_job *like = &draft->request->jobs[member];
    struct effort effort = trust_least_effort(draft, member);
    if (!is_near && !grows_by_samples(like))
        effort.thermalization =
            GUESS_MARGIN * THERMALIZATION_TAUS * longest_tau(draft_member(draft, member));
    effort.thermalization = fmax(effort.thermalization, like->effort.thermalization);
    if (grows_by_samples(like)) {
        effort.sweeps = fmax(effort.sweeps, like->effort.sweeps);
        return effort;
    }
    const double replicas = like->first_replicas;
    return (struct effort){effort.thermalization,
                           fmax(effort_data(effort) / replicas, PILOT_SWEEPS), replicas};
}

/* The job that is most like this one, at the smallest size or at the next smaller one. It is the
 * member itself if there is none. */
static size_t smaller_twin(const struct draft *draft, size_t like, bool is_next)
{
    const struct member *own = draft_member(draft, like);
    const struct planned_job *jobs = draft->request->jobs;
    size_t twin = like;
    for (size_t i = 0; i < draft_member_count(draft); i++) {
        const struct member *other = draft_member(draft, i);
        const uint32_t size = step_size(draft, i), best = step_size(draft, twin);
        if (size >= own->system.geometry.size || other->algorithm != own->algorithm ||
            !member_counts(other) ||
            !(draft->request->answer->is_scan || members_share_model(own, other)))
            continue;
        const bool is_nearer = fabs(jobs[i].coupling - jobs[like].coupling) <
                               fabs(jobs[twin].coupling - jobs[like].coupling);
        if (twin == like || (size == best ? is_nearer : (size > best) == is_next))
            twin = i;
    }
    return twin;
}

/* Times grow as L^z. Between two phases a canonical chain must make interfaces, and the logarithm
 * of its time grows as their area. */
static double slowing_to(const struct draft *draft, size_t like, uint32_t size)
{
    const struct member *member = draft_member(draft, like);
    const bool tunnels =
        member->results->summary.phases.has_two && member->abilities->averaging == OVER_SWEEPS;
    const size_t twin = smaller_twin(draft, like, tunnels);
    const double ratio =
        effort_data(trust_least_effort(draft, like)) / effort_data(trust_least_effort(draft, twin));
    if (!(ratio > 1) || isinf(ratio))
        return 1;
    const double up = (double)size / step_size(draft, like),
                 down = (double)step_size(draft, twin) / step_size(draft, like),
                 area = member->system.geometry.lattice->dimensions - 1;
    return pow(ratio, tunnels ? (pow(up, area) - 1) / (1 - pow(down, area)) : -log(up) / log(down));
}

struct effort trust_first_effort(const struct draft *draft, size_t like, uint32_t size,
                                 bool is_near)
{
    struct effort effort = effort_beside(draft, like, is_near && size == step_size(draft, like));
    const double slowing = size > step_size(draft, like) ? slowing_to(draft, like, size) : 1;
    effort.thermalization *= slowing;
    effort.sweeps *= slowing;
    return effort;
}

double trust_least_replica(const struct draft *draft, size_t like, double thermalization)
{
    const struct member *member = draft_member(draft, like);
    const double time = memory_time(draft, like);
    if (time == 0 || warning_of(member, WARNING_METASTABLE, false) ||
        warning_of(member, WARNING_UNCONVERGED_WEIGHTS, false))
        return INFINITY;
    if (thermalization >= SAFE_THERMALIZATION_TAUS * time)
        return fmax(REPLICA_TAUS * time, thermalization);
    return member->abilities->averaging == OVER_SWEEPS ? LEAST_GROWTH * OUTGROWN_TAUS * time
                                                       : INFINITY;
}

bool trust_seek(struct draft *draft, size_t index, bool needs_series, const char *reason)
{
    const double data = effort_data(draft->request->jobs[index].effort),
                 least = fmax(effort_data(trust_least_effort(draft, index)), PILOT_SWEEPS);
    return data < MOST_FRUITLESS * least &&
           draft_grow(draft, index, FRUITLESS_GROWTH * data, needs_series, reason);
}

static void give_up(struct draft *draft, size_t index, const char *warning)
{
    (void)index;
    draft_obstruct(draft, "%s", warning);
}

/* Returns false, and notes why, if the job's sweeps must be kept. */
static bool restart(struct draft *draft, size_t index, double thermalization, const char *reason,
                    const char *warning)
{
    if (draft->request->jobs[index].predates_target) {
        draft_obstruct(draft,
                       "%s. Starting again would throw away sweeps that were run before the target "
                       "was set; submit the spec anew with the target",
                       warning);
        return false;
    }
    draft_restart(draft, index, thermalization, reason);
    return true;
}

/* If `wanted` does not explain the warning, the time scale behind it is not known yet. */
static void lengthen_to(struct draft *draft, size_t index, double wanted, const char *warning)
{
    const struct planned_job *job = &draft->request->jobs[index];
    const double sweeps = job->effort.sweeps;
    const double blind = grows_by_samples(job) ? BLIND_SAMPLE_GROWTH : BLIND_GROWTH;
    wanted = wanted > sweeps ? fmin(fmax(wanted, LEAST_GROWTH * sweeps), MOST_GROWTH * sweeps)
                             : blind * sweeps;
    const bool series_is_full = job->kept_data > 0 && effort_data(job->effort) >= job->kept_data;
    if (series_is_full ||
        !draft_extend(draft, index, wanted, "it is too short for its errors to be trusted"))
        draft_obstruct(draft, "%s", warning);
}

static void lengthen(struct draft *draft, size_t index, const char *warning)
{
    const struct member *member = draft_member(draft, index);
    const struct effort least = trust_least_effort(draft, index);
    const double for_decay = 1.2 * TAUS_FOR_TAU_EXP * summary_tau(&member->results->summary) /
                             draft->request->jobs[index].effort.replicas;
    const bool needs_decay = warning_of(member, WARNING_SHORT_RUN_TAU_EXP, draft->needs_decay);
    lengthen_to(draft, index, needs_decay ? fmax(least.sweeps, for_decay) : least.sweeps, warning);
}

static void await_crossings(struct draft *draft, size_t index, const char *warning)
{
    const struct member *member = draft_member(draft, index);
    const struct effort now = draft->request->jobs[index].effort;
    const double crossings = (double)member->results->summary.phases.crossings;
    if (member->abilities->averaging == OVER_WEIGHTS)
        lengthen(draft, index, warning);
    /* With disorder the warning follows from the spec, and single flips stay trapped. */
    else if (member->abilities->averaging == OVER_SAMPLES || !member->algorithm->uses_clusters)
        give_up(draft, index, warning);
    else if (crossings >= 2)
        lengthen_to(draft, index, now.sweeps * CROSSINGS / crossings, warning);
    else if (now.sweeps < HOPELESS_RUN * fmax(longest_tau(member), 10))
        lengthen_to(draft, index, 0, warning);
    else
        draft_obstruct(draft, "%s", warning);
}

static void add_samples(struct draft *draft, size_t index, const char *warning)
{
    if (!draft_grow(draft, index, SAMPLES * draft->request->jobs[index].effort.sweeps, false,
                    "it has too few samples for its errors to be trusted"))
        draft_obstruct(draft, "%s", warning);
}

static void relearn(struct draft *draft, size_t index, const char *warning)
{
    const double thermalization = 4 * draft->request->jobs[index].effort.thermalization;
    if (restart(draft, index, thermalization, "its weights had not converged", warning))
        draft_extend(draft, index, thermalization / 4, NULL);
}

static void resettle(struct draft *draft, size_t index, const char *warning)
{
    const struct effort now = draft->request->jobs[index].effort;
    const double tau = longest_tau(draft_member(draft, index));
    if (tau > 0 && now.thermalization > HOPELESS_THERMALIZATION * tau &&
        now.thermalization > now.sweeps / 16)
        draft_obstruct(draft, "%s. A longer thermalization did not help", warning);
    else
        restart(draft, index,
                fmax(fmax(4 * now.thermalization, now.sweeps / 8),
                     fmax(trust_least_effort(draft, index).thermalization, PILOT_SWEEPS)),
                "it was not in equilibrium", warning);
}

static void thermalize(struct draft *draft, size_t index, const char *warning)
{
    const double now = draft->request->jobs[index].effort.thermalization;
    restart(draft, index, fmax(trust_least_effort(draft, index).thermalization, 4 * now + 40),
            "its thermalization was too short for its autocorrelation time", warning);
}

void trust_repair(struct draft *draft, size_t index)
{
    for (const struct treatment *each = treatments; each < treatments + LENGTH(treatments);
         each++) {
        const char *warning =
            warning_of(draft_member(draft, index), each->code, draft->needs_decay);
        if (warning)
            each->remedy(draft, index, warning);
        if (warning && each->is_final)
            return;
    }
}

void trust_secure(struct draft *draft, size_t index)
{
    const struct effort now = draft->request->jobs[index].effort;
    const double time = memory_time(draft, index),
                 wanted = fmax(trust_least_effort(draft, index).thermalization,
                               grows_by_samples(&draft->request->jobs[index])
                                   ? 0
                                   : THERMALIZATION_TAUS * time);
    if (!step_restarts(draft, index) && !draft->request->jobs[index].predates_target &&
        !has_outgrown_start(draft_member(draft, index)) &&
        now.thermalization < SAFE_THERMALIZATION_TAUS * time &&
        effort_data(draft->plan->steps[index].effort) >=
            fmax(4 * effort_data(now), wanted / MOST_EXTRA_THERMALIZATION))
        draft_restart(draft, index, wanted,
                      "its thermalization was barely enough for its autocorrelation time");
}
