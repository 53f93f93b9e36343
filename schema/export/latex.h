/* A study's results as LaTeX tables that need no package. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/export/study_export.h"

/* A scan's transitions first; then for each model a table by size, like Tables 4 to 8; then the
 * exponents, like Table 9. */
study_piece latex_study_results;
