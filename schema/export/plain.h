/* Results as aligned text, for a terminal. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/buffer.h"

void plain_job_results(const cJSON *results, struct buffer *out);

/* The exponents of each model, or a scan's crossings. */
void plain_study_results(const cJSON *results, struct buffer *out);
