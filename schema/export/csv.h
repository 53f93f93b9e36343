/* Documents as CSV (RFC 4180, with plain line feeds). A null is an empty cell. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/export/study_export.h"

/* A row for each observable. */
void csv_job_results(const cJSON *results, struct buffer *out);

/* A row for each job and observable. */
study_piece csv_study_results;

/* A row for each model and exponent, and then for each of a scan's transitions and its exponents.
 */
study_piece csv_study_exponents;

/* A row for each L_min, of each model if there are several. */
void csv_fits(const cJSON *fits, struct buffer *out);

/* A row for each lag. */
void csv_autocorrelation(const cJSON *autocorrelation, struct buffer *out);

/* A row for each bin. */
void csv_histogram(const cJSON *histogram, struct buffer *out);

/* A row for each point of each reweighted curve. */
void csv_curves(const cJSON *curves, struct buffer *out);

/* A row for each column. */
void csv_analysis(const cJSON *analysis, struct buffer *out);
