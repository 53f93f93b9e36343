/* A scan's curves, and where those of successive sizes cross. */
#pragma once

#include "schema/report/study_table.h"
#include "schema/spec/scan_spec.h"

/* Adds `scan`. Its critical point is the sharpest crossing among those of the largest sizes. */
void report_scan(cJSON *parent, const struct scan_spec *scan, const struct study_table *table,
                 struct warnings *warnings);
