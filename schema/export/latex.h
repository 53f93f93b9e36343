/* A study's results as LaTeX tables that need no package. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/buffer.h"

/* For each model a table by size, like Tables 4 to 8; then the exponents, like Table 9. */
void latex_study_results(const cJSON *results, struct buffer *out);
