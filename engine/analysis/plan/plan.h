/* A plan for one round of work towards a target, and what it is made from; see next_round.h. */
#pragma once

#include "engine/analysis/plan/goal.h"

/* The length of a pilot. It is too short to be trusted whatever its autocorrelation time, so no
 * target is met by a run whose length was not chosen from an earlier one. */
enum { PILOT_SWEEPS = 400 };

/* The same for the samples of a job with disorder. */
enum { PILOT_SAMPLES = 24 };

/* How much of a job there is. The sweeps are those of each replica, and with disorder each sample
 * is a replica. */
struct effort {
    double thermalization, sweeps, replicas;
};

/* The measured sweeps in all. A variance falls as one over this. */
static inline double effort_data(struct effort effort)
{
    return effort.sweeps * effort.replicas;
}

/* All its sweeps, thermalization included. */
static inline double effort_sweeps(struct effort effort)
{
    return (effort.thermalization + effort.sweeps) * effort.replicas;
}

/* What a plan must know of a member besides its results. */
struct planned_job {
    struct effort effort;
    double most_sweeps;       /* its own, if it cannot be extended */
    double kept_data;         /* how much effort_data the series can hold */
    double first_replicas;    /* as the user gave them */
    double most_replicas;     /* its own, if it cannot have more */
    double most_samples;      /* 0 without disorder, and its own if it cannot be extended */
    const char *sample_limit; /* what sets that; it may follow "more samples than" */
    double coupling;          /* in a scan */
    bool is_step;             /* every size has a job like it; not one that a scan has gained */
    double sweep_seconds;     /* of CPU time, for one sweep of one replica, as measured so far */
    bool predates_target;     /* its sweeps are not the plan's to throw away */
};

/* Whether more data are more samples of the disorder, and not more sweeps. */
static inline bool grows_by_samples(const struct planned_job *job)
{
    return job->most_samples > 0;
}

struct plan_request {
    const char *of;
    double wanted_error;
    const struct answer *answer;
    const struct planned_job *jobs; /* one for each member */

    /* Sizes may be added up to this one, or none if it is 0. What sets it may follow "sizes end at
     * L = 64,". */
    uint32_t max_size;
    const char *size_limit;

    double replicas_left; /* how many more all its jobs together may have */

    /* In CPU seconds: the whole budget, what is left of it, and the longest analysis so far. */
    double budget, budget_left, analysis_seconds;
};

/* What becomes of a job. With another thermalization, it starts again and loses what it has. */
struct step {
    size_t member;   /* a new job is like this one, but for the next three */
    uint32_t size;   /* of a new job; 0 for the member itself */
    double coupling; /* NAN for that of the member */
    struct effort effort;
    const char *reason; /* a literal that may follow "because"; NULL if nothing changes */
};

enum outcome { OUTCOME_OPEN, OUTCOME_MET, OUTCOME_NOT_MET, OUTCOME_COUNT };

enum { PLAN_MESSAGE_SIZE = 1000 };

struct plan {
    enum outcome outcome;
    struct estimate estimate;

    /* One for each member, and then one for each new job. None changes anything unless the outcome
     * is open. */
    size_t step_count;
    struct step *steps;

    /* In the seconds of cost.h: this round, and a forecast for those after it, which may be NAN. */
    double cost, later_cost;

    bool is_cut;                     /* the budget shortened this round, or left out a size */
    char message[PLAN_MESSAGE_SIZE]; /* the decision, in plain words */
};
