/* A study's answer, with the specs that its documents quote. */
#pragma once

#include "engine/analysis/study/answer.h"
#include "schema/report/job_results.h"
#include "schema/spec/scan_spec.h"
#include "schema/target_record.h"

struct analysed_study {
    struct answer answer;
    struct job_results *jobs; /* one for each of the answer's members, which borrows from it */
    cJSON *spec;
    struct scan_spec scan;        /* if the answer is that of a scan */
    struct target_record *target; /* or NULL */
};

static inline const struct job_results *job_of(const struct analysed_study *study,
                                               const struct member *member)
{
    return &study->jobs[member - study->answer.study.members];
}
