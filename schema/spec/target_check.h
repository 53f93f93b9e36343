/* Whether jobs can give what a target names. */
#pragma once

#include "schema/spec/job_spec.h"

/* It asks the analysis itself, on made-up results, so it knows every observable and
 * exponent. The error names the field target.of, and lists what these jobs can give. */
bool target_check(const char *of, const struct job_spec *jobs, size_t count, bool is_scan,
                  struct error *error);

/* Refuses adds_sizes and max_size unless the JSON of the study's spec has a list of sizes. That is
 * NULL for a job. */
bool target_check_sizes(const struct target_spec *target, const cJSON *study, struct error *error);
