/* The jobs that a study's target has led to, as `target.plan` in the spec that is read back.
 *
 * Submitting that spec starts from these jobs, and so gives the same bits whatever budget or PATCH
 * shaped them. An entry is known by its seed, which follows from the study's seed and from what the
 * job simulates. So the entries that an edit of the spec outdates are passed over. */
#pragma once

#include "schema/spec/study_spec.h"

/* Appends the entry of a job, from the text of its spec. */
void study_plan_put(cJSON *plan, const char *job_spec);

/* Gives the study's jobs their lengths, and adds those that a scan gained. */
bool study_plan_apply(const cJSON *plan, struct study_spec *study, struct error *error);

/* A scan's job that is like another, but for its model. The caller releases it on success. */
bool study_plan_job(const cJSON *study_json, const struct job_spec *like,
                    const struct model_spec *model, struct job_spec *out, struct error *error);
