/* What results say about the thing that a target names. The planner and the report both judge a
 * target here, so they agree on whether it is met. */
#pragma once

#include "engine/analysis/study/finder/transitions.h"

#define CRITICAL_POINT "critical_point"

/* The results of a study, or of a job as a study of one. It borrows everything. */
struct subject {
    const struct study *study;

    /* These three are NULL unless it is a scan. */
    const struct curves *curves;
    const struct transitions *transitions;
    const struct doubts *doubts;
};

/* A target passes over a job that repeats another, and one that was cancelled by itself. */
static inline bool member_counts_for_target(const struct member *member)
{
    return !member->original && !member->is_dropped;
}

/* One estimate that must reach the target: each job has one of an observable or a time, each model
 * one of an exponent, and a scan one of its first transition's place or exponents. */
struct finding {
    struct estimate estimate;
    const struct member *member; /* for an observable or a time, else NULL */
    const struct group *group;   /* for a model's exponent, else NULL */

    bool needs_series; /* it gains nothing from sweeps that the series does not keep */
    bool needs_decay;  /* it rests on tau_exp, which takes far longer runs than the rest */

    struct scaling_data data; /* of an exponent, where it has an error */

    /* A warning that says why it is missing, or that its error may be too small; else empty. The
     * warnings that trust_doubt gives are not among these. */
    char doubt[DOUBT_MESSAGE_SIZE];
    bool is_impossible;   /* the model is known to have no such thing */
    bool doubt_may_clear; /* it comes from the data, and not from what is known of the model */
};

/* There are none if the subject cannot give what is named, whether or not it has any data. The
 * caller frees the list. */
struct finding *findings_list(const struct subject *subject, const char *name, size_t *count);

/* Whether a job can have this observable or time; see member_estimate for the names. */
bool member_gives(const struct member *member, const char *name);

/* The exponents that the subject can give, with repeats. They are literals. The caller frees the
 * list. */
const char **subject_exponents(const struct subject *subject, size_t *count);

/* How a target stands. */
struct verdict {
    struct estimate estimate;       /* the finding with the largest error, or with none */
    char doubt[DOUBT_MESSAGE_SIZE]; /* why some error cannot be trusted, or empty */
};

struct verdict verdict_of(const struct subject *subject, const struct finding *findings,
                          size_t count);

static inline bool verdict_meets(const struct verdict *verdict, double wanted_error)
{
    return verdict->estimate.error <= wanted_error && !verdict->doubt[0];
}
