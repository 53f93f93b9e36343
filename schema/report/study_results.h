/* The documents that a study's jobs give together. The caller deletes them.
 *
 * A large study's results are far too large to hold as one tree. So they come as a head, in which
 * each model and each of a scan's curves can be replaced by its whole form when its turn comes. */
#pragma once

#include "schema/report/analysed_study.h"

/* Its models say only what they are, and a scan's `curves` are left out. */
cJSON *study_head_json(const struct analysed_study *study);

cJSON *study_model_json(const struct analysed_study *study, size_t index);

/* Fails unless it is the number of a group. */
bool study_check_model(const struct analysed_study *study, size_t group, struct error *error);

/* One quantity under one ansatz. The document is the fit of group `selected`, or with SIZE_MAX of
 * the first that has the quantity; every group's fit is under `models`. */
cJSON *study_fits_json(const struct analysed_study *study, const char *quantity,
                       const struct ansatz *ansatz, size_t selected, struct error *error);
