/* A study's jobs, sorted into groups that differ only in size. */
#pragma once

#include "schema/report/fit_report.h"
#include "schema/spec/job_spec.h"

struct study_member {
    int64_t id;
    struct job_spec spec;
    double seconds_per_sweep;
    cJSON *results;     /* NULL if they cannot be read, ... */
    struct error fault; /* ... for this reason */
};

/* One model on one kind of lattice under one algorithm, by rising size. */
struct study_group {
    const struct job_spec *spec; /* of the first member */
    size_t count;
    const struct study_member **members;
};

/* Groups come in the order of their first jobs, and borrow the members. */
struct study_table {
    size_t count;
    struct study_group *groups;
};

void study_table_build(const struct study_member *members, size_t count, struct study_table *out);
void study_table_release(struct study_table *table);

/* Adds the model, lattice and algorithm that identify a group. */
void report_group(cJSON *parent, const struct study_group *group);

/* A quantity is an observable's name; tau_int.<observable>; xi_over_l_<field>; or, for the leading
 * energy, tau_int, tau_exp or tau_int_over_tau_exp. Returns false if the job has no such thing. */
bool member_estimate(const struct study_member *member, const char *quantity, struct estimate *out);

/* The sizes at which a quantity has a value and an error. The caller frees them. */
struct fit_point *group_points(const struct study_group *group, const char *quantity,
                               size_t *count);

/* Adds the quantity and its points, and fits them as report_fits does. */
void report_group_fits(cJSON *parent, const struct study_group *group, const char *quantity,
                       const struct ansatz *ansatz);
