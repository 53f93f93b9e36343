/* Results as text. Each document has a member "caption" (see caption.h), with the resource's
 * "state" in it. The answer comes first, if one was asked for; then the caption and the warnings;
 * and then the numbers, of which those that people look for lead. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/export/study_export.h"

/* Results that were reweighted have a member "reweighted_to". */
void plain_job_results(const cJSON *results, struct buffer *out);

/* The exponents of each model, and its observables by size; or else plain_scan_results. */
study_piece plain_study_results;

/* A scan's transitions with their exponents, its crossings and its peaks. */
void plain_scan_results(const struct study_export *export, struct buffer *out);

/* For these three: how a target stands, the caption, and all reasons to distrust what follows. */
void plain_results_head(const cJSON *results, struct buffer *out);

/* The exponents of a model or of a transition, or its limits if that is of first order. */
void plain_exponents(const cJSON *owner, const struct system *system, struct buffer *out);

/* What to call a value that is known: "exact", or "published" if it is from simulations. */
const char *plain_known_as(const struct system *system);
