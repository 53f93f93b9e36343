/* The document of correlation_report.h as CSV. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/buffer.h"

/* A row for each field, group of axes and distance. */
void csv_correlation(const cJSON *document, struct buffer *out);
