/* The jobs that a study's target has led to, as `target.plan` in the spec that is read back.
 *
 * Submitting that spec starts from these jobs, and so gives the same bits whatever budget or PATCH
 * shaped them. An entry is known by its seed, which follows from the study's seed and from what the
 * job simulates. So the entries that an edit of the spec outdates are passed over. */
#pragma once

#include "schema/spec/study_spec.h"

/* Appends the entry of a job, from the text of its spec. */
void study_plan_put(cJSON *plan, const char *job_spec);

/* Gives the study's jobs their lengths and replicas, and adds those that a scan gained. */
bool study_plan_apply(const cJSON *plan, struct study_spec *study, struct error *error);

struct job_place {
    const struct model_spec *model;
    uint32_t size;
    uint32_t repeats; /* how many jobs of the study are there already */
};

/* A job that is like another of a study with sizes, but for its place, and has the study's own
 * replicas. The caller releases it on success. */
bool study_plan_job(const cJSON *study_json, const struct job_spec *like, struct job_place place,
                    struct job_spec *out, struct error *error);

/* Adds a size to the study's list, as often as that holds the size `like`, unless it is there. */
void study_plan_add_size(cJSON *study_json, uint32_t like, uint32_t size);
