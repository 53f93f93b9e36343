/* A study as it was asked for, and the jobs that it stands for. */
#pragma once

#include "schema/spec/job_spec.h"
#include "schema/spec/study_size.h"

struct study_spec {
    cJSON *json; /* with every default filled in: reading it again gives the same jobs */
    size_t job_count;
    struct job_spec *jobs;
};

/* Whether the JSON has a field that only a study has, or leaves the sizes to its target. */
bool study_spec_is_study(const cJSON *json);

/* Whether it gives no sizes, and has a target that is fitted over them. */
bool study_spec_leaves_sizes(const cJSON *json);

/* A job's seed follows from the study's and from what the job simulates, not from its place, so
 * adding sizes later changes nothing. Leaves nothing to release on failure. */
bool study_spec_read(const cJSON *json, struct spec_rules rules, struct study_spec *out,
                     struct error *error);
void study_spec_release(struct study_spec *study);

/* The seed of the job that follows `repeats` others with its job_spec_identity. */
uint64_t study_job_seed(uint64_t seed, uint64_t identity, uint32_t repeats);
