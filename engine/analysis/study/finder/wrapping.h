/* The cluster observables along a scan. */
#pragma once

#include "engine/analysis/study/curves/builder.h"
#include "engine/analysis/study/finder/locate.h"

/* Fills them in at the nodes of a reweighted curve. They reach a little less far than
 * the others. */
bool curve_add_clusters(struct curve *curve, const struct line *line, struct series_source source,
                        struct error *error);

/* As locate_crossing, for a wrapping probability. */
crossing_locator locate_wrapping_crossing;
