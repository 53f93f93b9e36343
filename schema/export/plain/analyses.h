/* The further analyses as text. One of a job or a study has a member "caption" (see caption.h), and
 * one of a user's table says which columns were read. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/buffer.h"

void plain_fits(const cJSON *fits, struct buffer *out);
void plain_collapse(const cJSON *collapse, struct buffer *out);
void plain_curves(const cJSON *curves, struct buffer *out);
void plain_histogram(const cJSON *histogram, struct buffer *out);
void plain_autocorrelation(const cJSON *autocorrelation, struct buffer *out);
void plain_correlation(const cJSON *document, struct buffer *out);
void plain_analysis(const cJSON *analysis, struct buffer *out);
