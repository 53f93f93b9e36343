/* The forms in which each kind of document can be had. The first of each list is JSON. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/export/study_export.h"

#define TEXT_MEDIA_TYPE "text/plain; charset=utf-8"

struct format {
    const char *name;
    const char *media_type;
    void (*print)(const cJSON *document, struct buffer *out);
    study_piece *print_piece; /* in place of `print`, for a study's results */
    bool lists_samples;       /* in place of both; see samples_export.h */

    bool has_caption; /* the document of a job or a study needs one; see plain/caption.h */

    /* For results; see target_export.h. NULL if the format has the target already. */
    void (*add_target)(const cJSON *target, bool is_first, size_t start, struct buffer *out);
};

struct formats {
    const struct format *items;
    size_t count;
};

extern const struct formats job_results_formats, study_results_formats, fits_formats,
    autocorrelation_formats, histogram_formats, curves_formats, analysis_formats, collapse_formats,
    correlation_formats, resource_formats, list_formats, history_formats, service_formats;

/* The one of them that is text. */
const struct format *formats_text(const struct formats *formats);
