/* The document of correlation_report.h as CSV and as text. */
#pragma once

#include "schema/export/format.h"

extern const struct formats correlation_formats;

/* A row for each field, group of axes and distance. */
void csv_correlation(const cJSON *document, struct buffer *out);
