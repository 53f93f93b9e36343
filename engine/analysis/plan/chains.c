#include "engine/analysis/plan/chains.h"

#include "engine/analysis/plan/trust.h"

/* A round is cut into about this many chains, which keeps a server of 64 cores evenly busy. A chain
 * under LEAST_CHAIN seconds is not worth its checkpoint. */
#define CHAINS 96
#define LEAST_CHAIN 0.2

/* The share of a forecast, and of the budget, that is sure to be spent. */
#define SURE_SHARE 0.5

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
    const double cost = member_sweep_cost(like, step->size), sweeps = seconds / cost,
                 chain = whole.sweeps + (is_fresh ? whole.thermalization : -job->effort.sweeps);
    if (chain <= sweeps)
        return whole;
    const double least = trust_least_replica(draft, step->member, whole.thermalization),
                 shortest = fmax(fmax(least, LEAST_CHAIN / cost - whole.thermalization),
                                 is_fresh ? 0 : job->effort.sweeps);
    const double wanted = ceil(effort_data(whole) / fmax(sweeps - whole.thermalization, 1));
    /* Each replica has an equal share of the series, and a limit on the numbers kept for all of
     * them tightens with the size. */
    const double growth = step->size > 0 ? (double)step->size / like->system.geometry.size : 1;
    const double kept = job->kept_data / (job->predates_target ? shortest : least),
                 most = fmin(fmin(wanted, effort_data(whole) / shortest),
                             fmin(kept, job->most_replicas / growth));
    /* Whole sets of the first replicas keep a mixed start balanced. */
    const double first = job->first_replicas, replicas = first * floor(most / first);
    const struct effort parts = {whole.thermalization, ceil(effort_data(whole) / replicas),
                                 replicas};
    return replicas > whole.replicas && parts.thermalization + parts.sweeps < chain ? parts : whole;
}

static double thermalization_cost(const struct draft *draft, size_t index, double replicas)
{
    const struct step *step = &draft->plan->steps[index];
    return replicas * step->effort.thermalization *
           member_sweep_cost(draft_member(draft, index), step->size);
}

/* What is left of the allowance. Replicas that an early round adds serve the later ones too, so it
 * may draw on their share. */
static double allowance_of(const struct draft *draft, double later_cost)
{
    const double certain = draft_cost_so_far(draft) + draft_cost_from(draft, 0);
    const double expected =
        fmin(certain + SURE_SHARE * fmax(later_cost, 0), SURE_SHARE * draft->request->budget);
    double left = MOST_EXTRA_THERMALIZATION * fmax(certain, expected);
    for (size_t i = 0; i < draft_member_count(draft); i++) {
        const struct planned_job *job = &draft->request->jobs[i];
        if (!grows_by_samples(job))
            left -= thermalization_cost(
                draft, i, draft->plan->steps[i].effort.replicas - job->first_replicas);
    }
    /* A round that is near the end of the budget has room for no more than its own share. */
    if (certain > SURE_SHARE * draft->request->budget)
        left = fmin(left, MOST_EXTRA_THERMALIZATION * draft_cost_from(draft, 0));
    return fmax(left, 0);
}

static bool is_affordable(const struct draft *draft, double seconds, double allowance)
{
    double cost = 0, replicas = 0;
    for (size_t i = 0; i < draft->plan->step_count; i++) {
        const double added =
            split_into(draft, i, seconds).replicas - draft->plan->steps[i].effort.replicas;
        replicas += added;
        cost += thermalization_cost(draft, i, added);
    }
    return cost <= allowance && replicas <= fmax(draft->request->replicas_left, 0);
}

void chains_split(struct draft *draft, double later_cost)
{
    const double allowance = allowance_of(draft, later_cost);
    double seconds = fmax(draft_cost_from(draft, 0) / CHAINS, LEAST_CHAIN);
    while (!is_affordable(draft, seconds, allowance))
        seconds *= 1.05;
    for (size_t i = 0; i < draft->plan->step_count; i++)
        draft->plan->steps[i].effort = split_into(draft, i, seconds);
}
