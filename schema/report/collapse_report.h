/* The document of a data collapse. */
#pragma once

#include "engine/analysis/study/collapse/collapse.h"
#include "schema/report/analysed_study.h"

/* As members of the document, and as the parameters of a request that hold them fixed. */
extern const char *const collapse_parameter_names[COLLAPSE_PARAMETERS];

/* The caller deletes the document. */
cJSON *collapse_json(const struct collapse *collapse);

/* The same for a scan, with its warnings. `transition` is SIZE_MAX if it crosses none. */
cJSON *scan_collapse_json(const struct collapse *collapse, const struct analysed_study *study,
                          const char *quantity, size_t transition);
