#include "engine/analysis/plan/next_round.h"

#include <stdlib.h>

#include "engine/analysis/plan/couplings.h"
#include "engine/analysis/plan/precision.h"
#include "engine/analysis/plan/trust.h"
#include "engine/analysis/plan/wording.h"
#include "engine/base/memory.h"

/* A last round that would add less than this share to the work so far is not worth its analysis. */
#define LEAST_SHARE 0.05

/* A round cannot be stopped once it runs. So it is planned to end within OVERRUN of the budget even
 * if it takes SLOWDOWN times as long as the speeds so far suggest, as on a machine that gets busy.
 */
#define OVERRUN 0.1
#define SLOWDOWN 1.6

static double round_cost(const struct draft *draft)
{
    double cost = 0;
    for (size_t step = 0; step < draft->plan->step_count; step++)
        cost += step_cost(draft, step);
    return cost;
}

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
    size_t kept = draft_member_count(draft);
    for (size_t i = 0; i < plan->step_count; i++) {
        struct step *step = &plan->steps[i];
        const struct planned_job *job = &draft->request->jobs[step->member];
        const struct effort planned = step->effort, old = job->effort;
        const bool is_new = i >= draft_member_count(draft), restarts = step_restarts(draft, i);
        const double allowed = share * step_sweeps(draft, i);
        const double least_replicas =
            is_new && grows_by_samples(job) ? fmin(PILOT_SAMPLES, job->most_samples) : old.replicas;
        step->effort = effort_within(planned, least_replicas, allowed);
        if (is_new && step->effort.sweeps >= PILOT_SWEEPS)
            plan->steps[kept++] = *step;
        if (is_new || (restarts && step->effort.sweeps > old.sweeps))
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
    return fmin(effort.sweeps, job->kept_sweeps) * effort.replicas;
}

/* The share of the round that the budget has room for, which may be above 1 or below 0. With the
 * share s, the round takes s T for its sweeps, and then A (1 + s G) for the analysis, which goes
 * over the old data again as well as over G times as much that is new. */
static double affordable_share(const struct draft *draft)
{
    const struct plan_request *request = draft->request;
    double seconds = 0, old_data = 0, new_data = 0;
    for (size_t i = 0; i < draft->plan->step_count; i++) {
        const struct step *step = &draft->plan->steps[i];
        const struct planned_job *job = &request->jobs[step->member];
        seconds += step->reason ? step_sweeps(draft, i) * job->sweep_seconds : 0;
        new_data += analysed_data(job, step->effort);
        old_data += i < draft_member_count(draft) ? analysed_data(job, job->effort) : 0;
    }
    const double growth = old_data > 0 ? new_data / old_data - 1 : 0;
    const double room =
        fmin(request->budget_left, (request->budget_left + OVERRUN * request->budget) / SLOWDOWN);
    return (room - request->analysis_seconds) / (seconds + request->analysis_seconds * growth);
}

static void draw_up(struct draft *draft, const struct goal *goals, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        draft->needs_decay |= goals[i].needs_decay;
        if (goals[i].is_impossible) {
            draft_obstruct(draft, "%s", goals[i].doubt->message);
            return;
        }
    }
    for (size_t i = 0; i < draft_member_count(draft); i++)
        trust_repair(draft, i);
    couplings_clarify(draft);
    if (draft->request->answer->is_scan && couplings_refine(draft))
        draft->plan->later_cost = NAN;
    else
        for (size_t i = 0; i < count; i++)
            precision_pursue(draft, &goals[i]);
    for (size_t i = 0; i < draft_member_count(draft); i++)
        trust_secure(draft, i);
}

static double cost_so_far(const struct draft *draft)
{
    double cost = 0;
    for (size_t i = 0; i < draft_member_count(draft); i++)
        cost += effort_cost(draft_member(draft, i), draft->request->jobs[i].effort);
    return cost;
}

void plan_round(const struct plan_request *request, struct plan *out)
{
    const size_t members = request->answer->study.member_count;
    *out = (struct plan){.step_count = members, .steps = allocate(members, sizeof *out->steps)};
    struct draft draft = {.request = request, .plan = out};
    for (size_t i = 0; i < members; i++)
        out->steps[i] = (struct step){i, NAN, request->jobs[i].effort, NULL};
    size_t count;
    struct goal *goals = goals_list(request->answer, request->of, &count);
    const struct standing standing = standing_of(request->answer, goals, count);
    out->estimate = standing.estimate;
    draw_up(&draft, goals, count);
    free(goals);

    const double wanted = round_cost(&draft), so_far = cost_so_far(&draft);
    const double share = wanted > 0 ? affordable_share(&draft) : 1;
    out->is_cut = !(share >= 1);
    if (out->is_cut)
        cut_short(&draft, fmax(share, 0));
    if (out->is_cut && !(round_cost(&draft) > LEAST_SHARE * so_far))
        cut_short(&draft, 0);
    out->cost = round_cost(&draft);
    out->later_cost += wanted - out->cost;
    out->outcome = out->cost > 0                                      ? OUTCOME_OPEN
                   : standing_meets(&standing, request->wanted_error) ? OUTCOME_MET
                                                                      : OUTCOME_NOT_MET;
    word_plan(&draft, &standing, (so_far + out->later_cost) / so_far);
}
