/* What replies say about the columns of a user's table. */
#pragma once

#include "schema/report/common.h"
#include "schema/table/point_input.h"
#include "schema/table/series_input.h"

/* Analyses each series. `with_curves` adds its autocorrelation function and a thinned copy of it,
 * for drawing. The caller deletes the document. */
cJSON *report_series(const struct series_input *input, double window_factor, bool with_curves);

/* The columns of a table and their first cells. The caller deletes the document. */
cJSON *report_column_listing(const struct frame *frame);

/* Adds `columns`, which says which were read as what, and appends the reader's warnings to the
 * document's `warnings`, which is made if it is absent. */
void report_point_columns(cJSON *document, const struct point_input *input);
