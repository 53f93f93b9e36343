/* The documents for fits, and for analyses of users' series. */
#pragma once

#include "engine/analysis/column.h"
#include "engine/analysis/fit.h"
#include "schema/report/common.h"

/* The ansatz with this name and constant; `constant` may be CONSTANT_COUNT for none. */
struct ansatz ansatz_with(const char *name, enum ansatz_constant constant, double value);

/* Adds the ansatz, `fits`, `preferred` and `warnings`. If no fit can be made, that is a warning,
 * the result is false, and *error has the reason. */
bool report_fits(cJSON *parent, const struct ansatz *ansatz, const struct fit_point *points,
                 size_t count, struct error *error);

void report_points(cJSON *parent, const struct fit_point *points, size_t count);

/* Adds a column to the `columns` of an analysis, and its warnings to the analysis's own. */
void report_column(cJSON *columns, cJSON *warnings, const char *name,
                   const struct column_analysis *column);

/* Warns that a column of the user's table was left out. */
void report_text_column(cJSON *warnings, const char *name);
