/* The documents that one job's analysis gives. The caller deletes them. */
#pragma once

#include "engine/analysis/job/dynamics/rho_curve.h"
#include "engine/analysis/study/study.h"
#include "schema/spec/job_spec.h"

/* A job, and what has been made of it. It owns all but the observables. */
struct job_results {
    struct job_spec spec;
    uint64_t state_hash;
    const struct observable *observables;
    struct results results;
    bool awaits_target; /* a target may yet extend it */
};

/* One number for every replica's spins, from the hash of each. */
uint64_t state_hash_of(const uint64_t *spin_hashes, size_t count);

bool job_results_are_final(const struct job_results *job);

/* The job as a member of a study. It borrows from the job, and has no id. */
struct member member_of_job(const struct job_results *job);

/* Adds what a job's own document and its row in a study share: `final`, `sweeps`, `state_hash`,
 * `observables`, `derivatives`, `dynamics` and `warnings`. */
void report_job(cJSON *parent, const struct job_results *job);

/* `system` is the job's own, or else the one that its results were reweighted to; what cannot be
 * reweighted is then left out. */
cJSON *job_results_json(const struct job_results *job, const struct system *system);

cJSON *rho_curve_json(const char *observable, const struct rho_curve *curve);
