/* A target's part in the documents of its job or study. Each function does nothing without one. */
#pragma once

#include "schema/report/analysed_study.h"
#include "schema/resource.h"

/* Add to the documents of job_json and study_json: `spec.target`, `progress.target`, and the
 * warning if it was not met. They also correct the progress's fraction and CPU time. */
void target_describe_job(cJSON *json, const struct job_record *job);
void target_describe_study(cJSON *json, const struct study_record *study);

/* Add `target` to results that have their warnings already, and perhaps one more of those. */
void target_report_job(cJSON *results, const struct target_record *target,
                       const struct job_results *job);
void target_report_study(cJSON *results, const struct analysed_study *study);
