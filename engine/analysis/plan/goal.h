/* The numbers in a study's answer that a target names. */
#pragma once

#include "engine/analysis/study/answer.h"

/* A target passes over a job that repeats another, and one that was cancelled by itself. */
static inline bool member_counts_for_target(const struct member *member)
{
    return !member->original && !member->is_dropped;
}

/* One estimate that must reach the target: each job has one of an observable or a time, each model
 * one of an exponent, and a scan one for the place of each transition, or for an exponent of the
 * first. It borrows from the answer. */
struct goal {
    struct estimate estimate;
    const struct member *member;         /* for an observable or a time, else NULL */
    const struct group *group;           /* for a model's exponent, else NULL */
    const struct transition *transition; /* for a scan that has one, else NULL */

    /* What more data improve. That is the estimate itself, unless it is derived from an exponent.
     */
    struct estimate fitted;
    const struct scaling_data *data; /* of an exponent that has an error, else NULL */

    bool needs_series; /* it gains nothing from sweeps that the series does not keep */
    bool needs_decay;  /* it rests on tau_exp, which takes far longer runs than the rest */

    /* Why it is missing, or why its error may be too small; else NULL. Doubts about all of a job's
     * numbers are left to trust.h. */
    const struct doubt *doubt;

    /* Whether the data show the sizes to be too small, and whether any doubt would outlast larger
     * ones, as at the 4-state Potts point. */
    bool is_unsettled, is_beyond_sizes;

    bool is_impossible; /* the model is known to have no such thing */
};

/* There are none if the study cannot give what is named, whether or not it has any data. The caller
 * frees the list. */
struct goal *goals_list(const struct answer *answer, const char *name, size_t *count);

/* Whether a job can give this number; see member_number for the names. */
bool member_gives(const struct member *member, const char *name);

/* Whether the study can give this exponent or place as a target. */
bool answer_gives(const struct answer *answer, const struct result *result);
