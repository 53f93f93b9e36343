/* A plan in the making. next_round.c starts it with a step for each job that changes nothing. Then
 * trust.c lengthens or restarts the jobs whose errors cannot be believed, couplings.c adds jobs
 * about a scan's transitions, precision.c shares out the work that lowers the error, sizes.c adds
 * larger lattices, and chains.c splits what would be long chains. Each does so through the
 * functions here. Members and steps are known by their index, and step i belongs to member i for as
 * long as there are members. */
#pragma once

#include "engine/analysis/plan/cost.h"

/* Of one job's length in a round. Its error falls as the root of that, so rounds can be far apart.
 */
#define MOST_GROWTH 32.0

/* What the thermalization of added replicas may cost, as a share of all the work. */
#define MOST_EXTRA_THERMALIZATION 0.09

struct draft {
    const struct plan_request *request;
    struct plan *plan;
    bool needs_decay; /* see struct goal */

    /* Why some of the work cannot reach the target, and what would help; or empty. */
    char obstacle[PLAN_MESSAGE_SIZE];

    /* The largest size that the target calls for now, and why; or 0. */
    uint32_t new_size;
    const char *size_reason;
    double unpaid_cost; /* of its first runs, if the budget has no room for them; else 0 */
    bool is_open_ended; /* the forecast is just for the next round, since none reaches further */
};

static inline const struct member *draft_member(const struct draft *draft, size_t step)
{
    return &draft->request->answer->study.members[draft->plan->steps[step].member];
}

static inline size_t draft_member_count(const struct draft *draft)
{
    return draft->request->answer->study.member_count;
}

static inline size_t draft_index_of(const struct draft *draft, const struct member *member)
{
    return (size_t)(member - draft->request->answer->study.members);
}

/* Rounds up to two digits, which keeps a job's length from hanging on the last bit of an error. */
double round_up_count(double count);

/* Gives a member at least this many sweeps, as far as it can have them. Returns whether that is
 * more than it has run. */
bool draft_extend(struct draft *draft, size_t member, double sweeps, const char *reason);

/* The same for its effort_data. That gives it more samples if it has disorder, and otherwise more
 * sweeps, of which with `needs_series` no more than its series can hold. */
bool draft_grow(struct draft *draft, size_t member, double data, bool needs_series,
                const char *reason);

/* The most that draft_grow could give it. */
double draft_most_data(const struct draft *draft, size_t member, bool needs_series);

/* Has a member start again, with a thermalization that must be longer. It must not predate the
 * target. */
void draft_restart(struct draft *draft, size_t member, double thermalization, const char *reason);

/* Takes a step for a new job. */
void draft_add(struct draft *draft, struct step step);

/* That of its job, whether new or not. */
uint32_t step_size(const struct draft *draft, size_t step);

/* Of the members. */
uint32_t draft_largest_size(const struct draft *draft);

bool step_restarts(const struct draft *draft, size_t step);

/* The sweeps that a step has to run, and their cost. */
double step_sweeps(const struct draft *draft, size_t step);
double step_cost(const struct draft *draft, size_t step);

/* The cost of the steps from this one on, and of all that the members have run. */
double draft_cost_from(const struct draft *draft, size_t step);
double draft_cost_so_far(const struct draft *draft);

/* Keeps the first obstacle that it is given. */
void draft_obstruct(struct draft *draft, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
