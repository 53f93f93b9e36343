/* The one builder of curves. It chooses the jobs that can be reweighted, cuts them into pieces
 * whose histograms overlap, and hands each piece to an estimator; see estimator.h. */
#pragma once

#include "engine/analysis/study/curves/curve.h"

/* Fills a curve's nodes. Where a job cannot be reweighted, its own values are a node. It writes to
 * nothing but the curve, so threads may build different curves at once, each with a source of
 * its own. */
bool curve_reweight(struct curve *curve, const struct line *line, struct series_source source,
                    struct error *error);
