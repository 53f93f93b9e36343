/* Fills a curve's nodes by multi-histogram reweighting. Its jobs are cut into pieces whose
 * histograms overlap, and each piece is reweighted by itself, out to halfway to the next or as far
 * as its samples reach. */
#pragma once

#include "engine/analysis/study/curves/curve.h"

/* Gives access to one member's series at a time: each open ends the one before. */
struct series_source {
    bool (*open)(void *context, const struct member *member, struct series *out,
                 struct error *error);
    bool (*open_realizations)(void *context, const struct member *member, struct realizations *out,
                              struct error *error); /* for a member with disorder */
    void *context;
};

/* Where a job has no series, its own values are a node. */
bool curve_reweight(struct curve *curve, const struct line *line, struct series_source source,
                    struct error *error);
