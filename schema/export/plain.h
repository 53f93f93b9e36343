/* Results as aligned text, for a terminal. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/export/study_export.h"

void plain_job_results(const cJSON *results, struct buffer *out);

/* The exponents of each model; or a scan's transitions with theirs, its crossings and its peaks. */
study_piece plain_study_results;
