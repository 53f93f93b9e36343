/* A scan's curve under disorder.
 *
 * Each job has realizations of its own, so their histograms cannot be pooled. Each job is
 * reweighted by itself, within each realization, to the nodes that it reaches. A node is the
 * weighted mean of these independent estimates, with weights that fade with the distance and depend
 * on no noise of the observable. */
#pragma once

#include "engine/analysis/study/curves/builder.h"

/* Takes the place of curve_reweight. */
bool disorder_curve_reweight(struct curve *curve, const struct line *line,
                             struct series_source source, struct error *error);
