/* Documents as CSV (RFC 4180, with plain line feeds). A null is an empty cell. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/buffer.h"

/* A row for each observable. */
void csv_job_results(const cJSON *results, struct buffer *out);

/* A row for each job and observable. */
void csv_study_results(const cJSON *results, struct buffer *out);

/* A row for each model and exponent. */
void csv_study_exponents(const cJSON *results, struct buffer *out);

/* A row for each L_min, of each model if there are several. */
void csv_fits(const cJSON *fits, struct buffer *out);

/* A row for each lag. */
void csv_correlation(const cJSON *correlation, struct buffer *out);

/* A row for each column. */
void csv_analysis(const cJSON *analysis, struct buffer *out);
