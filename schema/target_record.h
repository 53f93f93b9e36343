/* A job's or a study's target, as the store keeps it. */
#pragma once

#include "engine/analysis/plan/plan.h"
#include "schema/spec/target_spec.h"

struct target_record {
    struct target_spec spec;
    enum outcome outcome;
    int64_t last_older_job; /* the last that had measured before there was a target, or 0 */
    int64_t first_replicas; /* the most that any job had when it was set */
    int64_t rounds;         /* that have been planned, after the first */

    /* As of the latest plan; NAN and empty before the first. */
    struct estimate estimate;
    double forecast_cpu_seconds; /* in all, by the end */
    char decision[PLAN_MESSAGE_SIZE];

    double other_cpu_seconds;    /* of planning, and of the runs that were thrown away */
    double planning_cpu_seconds; /* of its slowest round of planning */
    bool is_cut;                 /* the budget shortened the latest plan */
};

/* NULL is no target. Until a target is closed, none of its jobs is done. */
static inline bool target_is_open(const struct target_record *target)
{
    return target && target->outcome == OUTCOME_OPEN;
}
