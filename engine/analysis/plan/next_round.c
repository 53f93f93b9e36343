#include "engine/analysis/plan/next_round.h"

#include <stdlib.h>

#include "engine/analysis/plan/budget.h"
#include "engine/analysis/plan/chains.h"
#include "engine/analysis/plan/couplings.h"
#include "engine/analysis/plan/precision.h"
#include "engine/analysis/plan/sizes.h"
#include "engine/analysis/plan/trust.h"
#include "engine/analysis/plan/wording.h"
#include "engine/base/memory.h"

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
    const bool clarifies = couplings_clarify(draft);
    if (draft->request->answer->is_scan && couplings_refine(draft)) {
        draft->plan->later_cost = NAN;
    } else {
        if (!clarifies)
            sizes_clarify(draft);
        for (size_t i = 0; i < count; i++)
            precision_pursue(draft, &goals[i]);
    }
    for (size_t i = 0; i < draft_member_count(draft); i++)
        trust_secure(draft, i);
    chains_gather(draft);
}

/* While the last jobs are made trustworthy there is no forecast, but the error will fall no faster
 * than as the root of the cost. That does not hold before most have their lengths, nor for a fit
 * with doubts of its own, such as a gap in its curves. */
static double rough_later_cost(const struct draft *draft, const struct goal *goals, size_t count)
{
    const double so_far = draft_cost_so_far(draft), round = draft_cost_from(draft, 0);
    double ratio = INFINITY;
    for (size_t i = 0; i < count; i++)
        ratio = fmin(ratio,
                     goals[i].doubt ? 0 : goals[i].estimate.error / draft->request->wanted_error);
    return isfinite(ratio) && round < so_far ? (ratio * ratio - 1) * so_far - round : NAN;
}

void plan_round(const struct plan_request *request, struct plan *out)
{
    const size_t members = request->answer->study.member_count;
    *out = (struct plan){.step_count = members, .steps = allocate(members, sizeof *out->steps)};
    struct draft draft = {.request = request, .plan = out};
    for (size_t i = 0; i < members; i++)
        out->steps[i] = (struct step){i, 0, NAN, request->jobs[i].effort, NULL};
    size_t count;
    struct goal *goals = goals_list(request->answer, request->of, &count);
    const struct standing standing = standing_of(request->answer, goals, count);
    out->estimate = standing.estimate;
    draw_up(&draft, goals, count);

    const double wanted = draft_cost_from(&draft, 0);
    out->is_cut = budget_cut(&draft) || draft.unpaid_cost > 0;
    out->later_cost += wanted - draft_cost_from(&draft, 0);
    chains_split(&draft,
                 isnan(out->later_cost) ? rough_later_cost(&draft, goals, count) : out->later_cost);
    free(goals);
    out->cost = draft_cost_from(&draft, 0);
    if (out->is_cut && out->cost == 0) {
        draft.is_open_ended = isnan(out->later_cost);
        out->later_cost = fmax(fmax(out->later_cost, wanted), budget_for_sizes(draft.unpaid_cost));
    }
    out->outcome = out->cost > 0                                      ? OUTCOME_OPEN
                   : standing_meets(&standing, request->wanted_error) ? OUTCOME_MET
                                                                      : OUTCOME_NOT_MET;
    word_plan(&draft, &standing);
}
