/* The limits on the size of a study, which also hold for what its target adds. */
#pragma once

#include "engine/base/error.h"

enum {
    MAX_STUDY_JOBS = 10000,
    MAX_STUDY_REPLICAS = 100000,
    MAX_STUDY_SAMPLES = 2000000,
    MAX_STUDY_BONDS = 20000000
};

/* What counts against the limits of a study. It starts as zeros. */
struct study_size {
    size_t jobs, replicas, samples;
};

/* Counts a job with so many replicas, or so many samples of the disorder. */
void study_size_add(struct study_size *size, size_t chains, bool are_samples);

/* Fails with ERROR_INVALID if it exceeds a limit. */
bool study_size_check(struct study_size size, struct error *error);
