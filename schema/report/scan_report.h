/* A scan's transitions, crossings, peaks and curves. */
#pragma once

#include "schema/report/analysed_study.h"

/* Fills `scan`, but for its `curves`. */
void report_scan(cJSON *scan, const struct analysed_study *study);

/* One of those `curves`: every observable at each of its jobs. The caller deletes it. */
cJSON *scan_measured_json(const struct curve *curve);

/* One quantity's reweighted curves, with the jobs' own values. The caller deletes the document. */
cJSON *scan_curves_json(const struct analysed_study *study, const char *quantity,
                        struct error *error);
