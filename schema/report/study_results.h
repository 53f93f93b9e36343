/* The documents that a study's jobs give together. The caller deletes them. */
#pragma once

#include "schema/report/study_table.h"

/* `spec` is the study's JSON. */
cJSON *study_results_json(const cJSON *spec, const struct study_member *members, size_t count);

/* One quantity under one ansatz. The document is the fit of group `selected`, or with SIZE_MAX of
 * the first that has the quantity; every group's fit is under `models`. */
cJSON *study_fits_json(const struct study_member *members, size_t count, const char *quantity,
                       const struct ansatz *ansatz, size_t selected, struct error *error);
