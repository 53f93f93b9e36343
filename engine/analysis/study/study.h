/* A study's jobs with their results. Each job is a member, and the members that differ only in size
 * form a group, whose sizes are fitted together. A group is what the results call a model. */
#pragma once

#include "engine/analysis/job/results.h"
#include "engine/analysis/study/catalogue.h"

/* It borrows all that it points to. */
struct member {
    int64_t id;
    struct system system;
    const struct algorithm *algorithm;
    struct layout layout;
    const struct abilities *abilities;
    uint64_t seed;
    int64_t replicas;
    bool is_dropped; /* it was cancelled, and its study's target goes on without it */
    double seconds_per_sweep;
    const struct observable *observables;
    const struct results *results; /* with a count of 0 if they cannot be read, ... */
    const char *fault;             /* ... for this reason */

    /* Set by study_create if another member ran the same chains, for at least as long. */
    const struct member *original;
};

/* One model on one shape of lattice under one algorithm, by rising size. A job on a graph has no
 * size to scale with, and stands alone. */
struct group {
    const struct member *first; /* in the study's order */
    size_t count;
    const struct member **members;
};

/* Groups come in the order of their first jobs. */
struct study {
    size_t member_count;
    const struct member *members;
    size_t group_count;
    struct group *groups;
};

/* Borrows the members. Warns of duplicates, of the wrong lattice, and of jobs whose warnings carry
 * over to fits. */
void study_create(struct study *study, struct member *members, size_t count, struct doubts *doubts);
void study_release(struct study *study);

/* Whether the two have the same weights, on the same graph or on lattices of one shape. */
bool members_share_model(const struct member *a, const struct member *b);

/* Whether fits may use it: it has results, is no duplicate, and was not dropped. */
static inline bool member_counts(const struct member *member)
{
    return member->results->count > 0 && !member->original && !member->is_dropped;
}

static inline struct readings member_readings(const struct member *member)
{
    return (struct readings){member->results->count, member->observables, member->results->values};
}

/* One of a job's numbers. Its name is that of an observable or of a RESULT_TIME, or else
 * tau_int.<observable> or xi_over_l_<field>. */
struct job_number {
    struct estimate estimate;
    const char *about; /* the number whose doubts it shares, which may be itself */
    enum ability needs;
    bool needs_series; /* it gains nothing from sweeps that the series does not keep */
};

/* These return false, with no estimate, if the job has no such thing. */
bool member_number(const struct member *member, const char *name, struct job_number *out);
bool member_estimate(const struct member *member, const char *name, struct estimate *out);

bool group_has_quantity(const struct group *group, const char *quantity);

/* The sizes at which a quantity has a value and an error. The caller frees the items. */
struct point_list group_points(const struct group *group, const char *quantity);
