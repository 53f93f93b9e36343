/* A study with all that has been made of it, as its documents need it. */
#pragma once

#include "engine/analysis/study/finder/transitions.h"
#include "schema/report/job_results.h"
#include "schema/spec/scan_spec.h"
#include "schema/target_record.h"

struct analysed_study {
    cJSON *spec;
    struct job_results *jobs; /* one for each of the study's members, which borrows from it */
    struct study study;
    struct doubts doubts;
    struct target_record *target; /* or NULL */

    bool is_scan;
    struct scan_spec scan;
    struct curves curves;
    struct transitions transitions;
};

static inline const struct job_results *job_of(const struct analysed_study *study,
                                               const struct member *member)
{
    return &study->jobs[member - study->study.members];
}
