#include "engine/analysis/plan/budget.h"

/* A last round that would add less than this share to the work so far is not worth its analysis. */
#define LEAST_SHARE 0.05

/* A round cannot be stopped once it runs. So it is planned to end within OVERRUN of the budget even
 * if it takes SLOWDOWN times as long as the speeds so far suggest, as on a machine that gets busy.
 */
#define OVERRUN 0.1
#define SLOWDOWN 1.6

/* The first runs of a size often turn out too short, and must then be run on. */
#define NEW_SIZE_MARGIN 1.25

/* Lowers an effort until the sweeps of all its replicas come to `total` or just under. Samples are
 * given up before sweeps are. */
static struct effort effort_within(struct effort most, double least_replicas, double total)
{
    const double replicas = floor(total / (most.thermalization + most.sweeps));
    most.replicas = fmax(fmin(replicas, most.replicas), least_replicas);
    most.sweeps = fmin(floor(total / most.replicas) - most.thermalization, most.sweeps);
    return most;
}

/* Leaves each step this share of its cost. A restart that would then end with fewer sweeps than it
 * throws away becomes an extension, and a new job that would be too short to count is left out. */
static void cut_short(struct draft *draft, double share)
{
    struct plan *plan = draft->plan;
    const uint32_t largest = draft_largest_size(draft);
    size_t kept = draft_member_count(draft);
    for (size_t i = 0; i < plan->step_count; i++) {
        struct step *step = &plan->steps[i];
        const struct planned_job *job = &draft->request->jobs[step->member];
        const struct effort planned = step->effort, old = job->effort;
        const bool is_new = i >= draft_member_count(draft), restarts = step_restarts(draft, i);
        const double allowed = share * step_sweeps(draft, i);
        const double least_replicas = !grows_by_samples(job) ? planned.replicas
                                      : is_new ? fmin(PILOT_SAMPLES, job->most_samples)
                                               : old.replicas;
        if (step->size <= largest)
            step->effort = effort_within(planned, least_replicas, allowed);
        if (is_new && (step->effort.sweeps >= PILOT_SWEEPS || step->size > largest))
            plan->steps[kept++] = *step;
        if (is_new || (restarts && step->effort.sweeps > old.sweeps &&
                       effort_data(step->effort) > effort_data(old)))
            continue;
        step->effort =
            effort_within((struct effort){old.thermalization, planned.sweeps, planned.replicas},
                          old.replicas, effort_sweeps(old) + allowed);
        step->reason =
            effort_data(step->effort) > effort_data(old) ? "the budget allows no more" : NULL;
    }
    plan->step_count = kept;
}

static double analysed_data(const struct planned_job *job, struct effort effort)
{
    return fmin(effort_data(effort), job->kept_data);
}

/* The share of the steps from this one on that the budget has room for, which may be above 1 or
 * below 0. With the share s, the round takes s T for its sweeps, and then A (1 + s G) for the
 * analysis, which goes over the old data again as well as over G times as much that is new. */
static double affordable_share(const struct draft *draft, size_t first_step)
{
    const struct plan_request *request = draft->request;
    double seconds = 0, old_data = 0, new_data = 0;
    for (size_t i = 0; i < draft->plan->step_count; i++) {
        const struct step *step = &draft->plan->steps[i];
        const struct planned_job *job = &request->jobs[step->member];
        const struct member *like = draft_member(draft, i);
        const double had = i < draft_member_count(draft) ? analysed_data(job, job->effort) : 0;
        old_data += had;
        if (i < first_step || !step->reason)
            continue;
        seconds += (1 + MOST_EXTRA_THERMALIZATION) * step_cost(draft, i) * job->sweep_seconds /
                   member_sweep_cost(like, 0);
        new_data += analysed_data(job, step->effort) - had;
    }
    const double growth = old_data > 0 ? new_data / old_data : 0;
    const double room =
        fmin(request->budget_left, (request->budget_left + OVERRUN * request->budget) / SLOWDOWN);
    return (room - request->analysis_seconds) / (seconds + request->analysis_seconds * growth);
}

bool budget_allows_sizes(const struct draft *draft, size_t first_step)
{
    return affordable_share(draft, first_step) >= NEW_SIZE_MARGIN;
}

double budget_for_sizes(double cost)
{
    return NEW_SIZE_MARGIN * SLOWDOWN * (1 + MOST_EXTRA_THERMALIZATION) * cost;
}

bool budget_cut(struct draft *draft)
{
    const double share = draft_cost_from(draft, 0) > 0 ? affordable_share(draft, 0) : 1;
    if (share >= 1)
        return false;
    const bool adds_size = draft->new_size > 0 && draft->unpaid_cost == 0;
    cut_short(draft, adds_size ? 0 : fmax(share, 0));
    if (!(draft_cost_from(draft, 0) > LEAST_SHARE * draft_cost_so_far(draft)))
        cut_short(draft, 0);
    return true;
}
