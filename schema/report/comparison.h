/* Algorithms side by side. */
#pragma once

#include "schema/report/study_table.h"

/* Adds `algorithm_comparison` if some model ran under several algorithms: for each, its tau_int
 * over that of the model's first algorithm, as in (4.48), and the cost of an independent sample. */
void report_comparison(cJSON *parent, const struct study_table *table);
