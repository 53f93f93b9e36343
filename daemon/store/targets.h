/* The rounds of targets. Each is applied in one commit, so a crash loses none and repeats none.
 *
 * While a target is open, a job of its that has run all its sweeps stays queued, with nothing for
 * a worker to do. So it can be paused and cancelled like any other, and ends no wait. */
#pragma once

#include "daemon/store/store.h"
#include "engine/analysis/plan/wording.h"
#include "schema/resource.h"
#include "schema/spec/change.h"

/* A target whose jobs have all run their round, and how they stood at that moment. */
struct due_target {
    int64_t id; /* 0 if there is none */
    struct resource owner;
    int64_t revision, job_count;
};

/* The one with the next id after `after`. */
bool store_due_target(struct store *store, int64_t after, struct due_target *out,
                      struct error *error);

/* What a round does to one job. */
struct planned_change {
    int64_t job;            /* 0 adds `spec` to the study */
    struct job_spec spec;   /* of a new job */
    struct change change;   /* of an old one, ... */
    int64_t thermalization; /* ... which starts again with this, unless it is 0 */
    char message[STEP_MESSAGE_SIZE];
};

struct round_decision {
    const struct plan *plan;
    size_t change_count;
    const struct planned_change *changes;
    const cJSON *study_spec; /* with the sizes that the round adds, or NULL if there are none */
    double planning_cpu_seconds;
    double forecast_cpu_seconds;
};

/* Unless the plan's outcome is open, the jobs are done. It fails with ERROR_CONFLICT if any of them
 * has changed since the target was due, as by a pause or a PATCH, and with ERROR_INVALID if
 * the changes pass a limit. */
bool store_apply_round(struct store *store, const struct due_target *due,
                       const struct round_decision *decision, struct error *error);

/* A job's own target, or NULL, which the caller frees; and whether that or its study's is open. */
bool store_job_target(struct store *store, int64_t job, struct target_record **own, bool *is_open,
                      struct error *error);
