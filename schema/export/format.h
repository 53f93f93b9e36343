/* The forms in which each kind of document can be had. The first of each list is JSON. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/buffer.h"

struct format {
    const char *name;
    const char *media_type;
    void (*print)(const cJSON *document, struct buffer *out);
};

struct formats {
    const struct format *items;
    size_t count;
};

extern const struct formats job_results_formats, study_results_formats, fits_formats,
    correlation_formats, analysis_formats;
