#include "engine/analysis/plan/draft.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

#include "engine/base/memory.h"

/* Weeks of the fastest sweeps. It keeps a wild forecast within what a job can have. */
#define MOST_NEW_SWEEPS 1e12

double round_up_count(double count)
{
    double unit = 1;
    while (count > 100 * unit && isfinite(count))
        unit *= 10;
    return ceil(count / unit) * unit;
}

bool draft_extend(struct draft *draft, size_t member, double sweeps, const char *reason)
{
    const struct planned_job *job = &draft->request->jobs[member];
    struct step *step = &draft->plan->steps[member];
    assert(member < draft_member_count(draft) && step->member == member);
    if (!(sweeps > job->effort.sweeps) || job->effort.sweeps >= job->most_sweeps)
        return false;
    step->effort.sweeps = fmax(step->effort.sweeps, fmin(round_up_count(sweeps), job->most_sweeps));
    step->reason = step->reason ? step->reason : reason;
    return true;
}

double draft_most_data(const struct draft *draft, size_t member, bool needs_series)
{
    const struct planned_job *job = &draft->request->jobs[member];
    if (grows_by_samples(job))
        return job->most_samples * job->effort.sweeps;
    return fmin(job->effort.replicas * job->most_sweeps, needs_series ? job->kept_data : INFINITY);
}

bool draft_grow(struct draft *draft, size_t member, double data, bool needs_series,
                const char *reason)
{
    const struct planned_job *job = &draft->request->jobs[member];
    struct step *step = &draft->plan->steps[member];
    data = fmin(data, draft_most_data(draft, member, needs_series));
    if (!grows_by_samples(job))
        return draft_extend(draft, member, data / job->effort.replicas, reason);
    if (!(data > effort_data(job->effort)))
        return false;
    step->effort.replicas = fmax(
        step->effort.replicas, fmin(round_up_count(data / job->effort.sweeps), job->most_samples));
    step->reason = step->reason ? step->reason : reason;
    return true;
}

void draft_restart(struct draft *draft, size_t member, double thermalization, const char *reason)
{
    const struct planned_job *job = &draft->request->jobs[member];
    assert(thermalization > job->effort.thermalization && !job->predates_target);
    /* Cached analyses know a job by its number of sweeps, so that must differ from before. */
    if (!draft_extend(draft, member, job->effort.sweeps + 1, reason))
        return;
    struct step *step = &draft->plan->steps[member];
    step->effort.thermalization = fmin(round_up_count(thermalization), job->most_sweeps);
    step->reason = reason;
}

void draft_add(struct draft *draft, struct step step)
{
    struct plan *plan = draft->plan;
    const struct planned_job *like = &draft->request->jobs[step.member];
    assert(step.size > 0);
    step.effort.thermalization = round_up_count(fmin(step.effort.thermalization, MOST_NEW_SWEEPS));
    step.effort.sweeps = round_up_count(fmin(step.effort.sweeps, MOST_NEW_SWEEPS));
    if (grows_by_samples(like))
        step.effort.replicas = fmin(round_up_count(step.effort.replicas), like->most_samples);
    plan->steps = reallocate(plan->steps, plan->step_count + 1, sizeof *plan->steps);
    plan->steps[plan->step_count++] = step;
}

uint32_t step_size(const struct draft *draft, size_t step)
{
    const uint32_t size = draft->plan->steps[step].size;
    return size > 0 ? size : draft_member(draft, step)->system.geometry.size;
}

uint32_t draft_largest_size(const struct draft *draft)
{
    uint32_t largest = 0;
    for (size_t i = 0; i < draft_member_count(draft); i++)
        largest = MAX(largest, step_size(draft, i));
    return largest;
}

bool step_restarts(const struct draft *draft, size_t step)
{
    return step < draft_member_count(draft) && draft->plan->steps[step].effort.thermalization !=
                                                   draft->request->jobs[step].effort.thermalization;
}

double step_sweeps(const struct draft *draft, size_t step)
{
    const double whole = effort_sweeps(draft->plan->steps[step].effort);
    return step >= draft_member_count(draft) || step_restarts(draft, step)
               ? whole
               : whole - effort_sweeps(draft->request->jobs[step].effort);
}

double step_cost(const struct draft *draft, size_t step)
{
    return step_sweeps(draft, step) *
           member_sweep_cost(draft_member(draft, step), draft->plan->steps[step].size);
}

double draft_cost_from(const struct draft *draft, size_t step)
{
    double cost = 0;
    for (; step < draft->plan->step_count; step++)
        cost += step_cost(draft, step);
    return cost;
}

double draft_cost_so_far(const struct draft *draft)
{
    double cost = 0;
    for (size_t i = 0; i < draft_member_count(draft); i++)
        cost += effort_cost(draft_member(draft, i), draft->request->jobs[i].effort);
    return cost;
}

void draft_obstruct(struct draft *draft, const char *format, ...)
{
    if (draft->obstacle[0])
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(draft->obstacle, sizeof draft->obstacle, format, arguments);
    va_end(arguments);
}
