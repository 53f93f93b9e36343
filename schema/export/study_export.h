/* A study's results in any format, a piece at a time, so that memory does not grow with their size.
 */
#pragma once

#include "schema/buffer.h"
#include "schema/report/analysed_study.h"

struct study_export {
    const struct analysed_study *study;
    cJSON *head; /* see study_head_json */

    /* If it is not SIZE_MAX, the JSON is the head with just this model in its whole form. */
    size_t only_model;
};

/* Appends piece number `index`, which may be empty. Returns false after the last. */
typedef bool study_piece(const struct study_export *export, size_t index, struct buffer *out);

study_piece json_study_results;

/* The whole form of a model, or NULL past the last. The caller deletes it. */
cJSON *study_export_model(const struct study_export *export, size_t index);

/* The list of a scan's transitions; NULL for another study. */
const cJSON *study_export_transitions(const struct study_export *export);
