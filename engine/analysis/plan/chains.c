#include "engine/analysis/plan/chains.h"

#include "engine/analysis/plan/trust.h"

/* A round is cut into about this many chains, which keeps half as many cores evenly busy. A chain
 * under LEAST_CHAIN seconds is not worth its checkpoint. */
#define CHAINS 128
#define LEAST_CHAIN 0.2

static bool starts_afresh(const struct draft *draft, size_t step)
{
    return step >= draft_member_count(draft) || step_restarts(draft, step);
}

void chains_gather(struct draft *draft)
{
    for (size_t i = 0; i < draft_member_count(draft); i++) {
        const double first = draft->request->jobs[i].first_replicas;
        struct effort *effort = &draft->plan->steps[i].effort;
        if (step_restarts(draft, i) && !grows_by_samples(&draft->request->jobs[i]) &&
            effort->replicas > first)
            *effort =
                (struct effort){effort->thermalization, ceil(effort_data(*effort) / first), first};
    }
}

/* The effort of a step in chains of about so many seconds, or as it is if that gains nothing. A job
 * has one length for all its replicas, so a new one must run as far as the old ones have. */
static struct effort split_into(const struct draft *draft, size_t index, double seconds)
{
    const struct step *step = &draft->plan->steps[index];
    const struct planned_job *job = &draft->request->jobs[step->member];
    const struct member *like = draft_member(draft, index);
    const struct effort whole = step->effort;
    if (!step->reason || grows_by_samples(job))
        return whole;
    const bool is_fresh = starts_afresh(draft, index);
    const double sweeps = seconds / member_sweep_cost(like, step->size),
                 chain = whole.sweeps + (is_fresh ? whole.thermalization : -job->effort.sweeps);
    if (chain <= sweeps)
        return whole;
    const double least = trust_least_replica(draft, step->member, whole.thermalization),
                 length = fmax(fmax(sweeps - whole.thermalization, least),
                               is_fresh ? 0 : job->effort.sweeps);
    /* Each replica has an equal share of the series, and a limit on the numbers kept for all of
     * them tightens with the size. */
    const double growth = step->size > 0 ? (double)step->size / like->system.geometry.size : 1;
    const double kept = job->kept_data / (job->predates_target ? length : least),
                 most = fmin(fmin(effort_data(whole) / length, kept), job->most_replicas / growth);
    /* Whole sets of the first replicas keep a mixed start balanced. */
    const double first = job->first_replicas, replicas = first * floor(most / first);
    const struct effort parts = {whole.thermalization, ceil(effort_data(whole) / replicas),
                                 replicas};
    return replicas > whole.replicas && parts.thermalization + parts.sweeps < chain ? parts : whole;
}

static bool is_affordable(const struct draft *draft, double seconds, double round_cost)
{
    double cost = 0, replicas = 0;
    for (size_t i = 0; i < draft->plan->step_count; i++) {
        const struct step *step = &draft->plan->steps[i];
        const double added = split_into(draft, i, seconds).replicas - step->effort.replicas;
        replicas += added;
        cost += added * step->effort.thermalization *
                member_sweep_cost(draft_member(draft, i), step->size);
    }
    return cost <= MOST_EXTRA_THERMALIZATION * round_cost &&
           replicas <= fmax(draft->request->replicas_left, 0);
}

void chains_split(struct draft *draft)
{
    const double cost = draft_cost_from(draft, 0);
    double seconds = fmax(cost / CHAINS, LEAST_CHAIN);
    while (!is_affordable(draft, seconds, cost))
        seconds *= 1.1;
    for (size_t i = 0; i < draft->plan->step_count; i++)
        draft->plan->steps[i].effort = split_into(draft, i, seconds);
}
