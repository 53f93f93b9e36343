/* The limits on the size of a study. They hold when it is submitted, and whenever it grows. */
#pragma once

#include "schema/spec/job_spec.h"

enum {
    MAX_STUDY_JOBS = 10000,
    MAX_STUDY_REPLICAS = 100000,
    MAX_STUDY_SAMPLES = 2000000,
    MAX_STUDY_BONDS = 20000000
};
#define MAX_STUDY_SNAPSHOT_SPINS UINT64_C(16000000000)

/* What counts against the limits of a study. It starts as zeros. */
struct study_size {
    uint64_t jobs, replicas, samples, bonds, snapshot_spins;
};

/* Counts one more job. Fails with ERROR_INVALID, naming the field, if that passes a limit. */
bool study_size_add(struct study_size *size, const struct job_spec *job, struct error *error);
