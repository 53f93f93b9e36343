#include "engine/analysis/plan/sizes.h"

#include <stdlib.h>

#include "engine/analysis/plan/budget.h"
#include "engine/analysis/plan/couplings.h"
#include "engine/analysis/plan/ladder.h"
#include "engine/analysis/plan/trust.h"
#include "engine/base/memory.h"

/* A phase may be critical throughout, and then no size makes it clear. So while a scan shows no
 * transition, its lattices get no more cells than this. */
enum { MOST_FRUITLESS_CELLS = 1 << 15 };

bool sizes_are_open(const struct draft *draft)
{
    const uint32_t largest = draft_largest_size(draft);
    for (size_t i = 0; i < draft_member_count(draft); i++)
        if (draft_member(draft, i)->is_dropped && step_size(draft, i) == largest)
            return false;
    return draft->request->max_size > 0;
}

static bool shows_jump(const struct draft *draft)
{
    for (size_t i = 0; i < draft_member_count(draft); i++) {
        const struct member *member = draft_member(draft, i);
        if (member->results->summary.phases.has_two || member->abilities->averaging == OVER_WEIGHTS)
            return true;
    }
    return false;
}

size_t sizes_ahead(const struct draft *draft, uint32_t out[MAX_SIZES_AHEAD])
{
    const uint32_t most = draft->request->max_size;
    if (!sizes_are_open(draft) || draft->obstacle[0])
        return 0;
    const struct geometry *shape = &draft_member(draft, 0)->system.geometry;
    const bool has_jump = shows_jump(draft);
    size_t count = 0;
    for (uint32_t size = draft_largest_size(draft);
         count < MAX_SIZES_AHEAD && (size = ladder_next(shape, has_jump, size, most));)
        out[count++] = size;
    return count;
}

static void add_first_runs(struct draft *draft, uint32_t size, const char *reason)
{
    const uint32_t largest = draft_largest_size(draft);
    for (size_t i = 0; i < draft_member_count(draft); i++)
        if (step_size(draft, i) == largest && draft->request->jobs[i].is_step)
            draft_add(draft, (struct step){i, size, NAN, trust_first_effort(draft, i, size, true),
                                           reason});
    couplings_surround(draft, size, reason);
}

double sizes_first_cost(const struct draft *draft, uint32_t size)
{
    const size_t members = draft_member_count(draft);
    struct plan plan = {.step_count = members, .steps = allocate(members, sizeof *plan.steps)};
    struct draft trial = {draft->request, .plan = &plan};
    for (size_t i = 0; i < members; i++)
        plan.steps[i] = draft->plan->steps[i];
    add_first_runs(&trial, size, "");
    const double cost = draft_cost_from(&trial, members);
    free(plan.steps);
    return cost;
}

bool sizes_add(struct draft *draft, uint32_t size, const char *reason)
{
    if (size <= draft->new_size)
        return size < draft->new_size || draft->unpaid_cost == 0;
    if (draft->unpaid_cost > 0)
        return false;
    const size_t before = draft->plan->step_count;
    size_t first = draft_member_count(draft);
    while (first < before && draft->plan->steps[first].size <= draft_largest_size(draft))
        first++;
    add_first_runs(draft, size, reason);
    if (draft->plan->step_count == before)
        return false;
    const bool is_allowed = budget_allows_sizes(draft, first);
    /* One that the round has already is enough to go on with. */
    if (is_allowed || draft->new_size == 0) {
        draft->new_size = size;
        draft->size_reason = reason;
        draft->unpaid_cost = is_allowed ? 0 : draft_cost_from(draft, before);
    }
    if (!is_allowed)
        draft->plan->step_count = before;
    return is_allowed;
}

void sizes_clarify(struct draft *draft)
{
    const struct transitions *found = &draft->request->answer->transitions;
    bool is_unclear = false;
    for (size_t i = 0; i < found->phase_count; i++)
        is_unclear |= found->phases[i].unclear.count > 0;
    uint32_t ahead[MAX_SIZES_AHEAD];
    if (!is_unclear || sizes_ahead(draft, ahead) == 0)
        return;
    const uint32_t dimensions = draft_member(draft, 0)->system.geometry.lattice->dimensions;
    if (found->count > 0 || pow(*ahead, dimensions) <= MOST_FRUITLESS_CELLS) {
        sizes_add(draft, *ahead, "a stretch of the scan is in no clear phase");
        draft->plan->later_cost = NAN;
    }
}
