/* One quantity along a curve, at any coupling. */
#pragma once

#include "engine/analysis/study/curves/curve.h"

/* It borrows the curve's nodes, and owns its values. */
struct track {
    const struct curve *curve;
    struct resampled *values; /* for each node */
};

/* An observable by its name, or xi_over_l_<field>. Returns false, and a track without any value, if
 * the curve has no such thing. The caller frees track->values either way. */
bool track_create(struct track *track, const struct curve *curve, const char *quantity);

struct interpolated {
    struct resampled value; /* none outside the curve, or beside a node that has none */
    double error; /* of the interpolation itself, for a quantity that only rises or falls */
};

struct interpolated track_at(const struct track *track, double coupling);

/* The same, with both errors together. */
struct estimate track_estimate(const struct track *track, double coupling);

/* Its mean derivative over a step to each side, as far as the curve goes. */
double track_slope(const struct track *track, double coupling, double step);

/* Fills a value for each of the curve's observables. Returns false outside the curve and in
 * a gap. */
bool curve_values_at(const struct curve *curve, double coupling, struct resampled *out);

/* The deviation of struct node at a coupling. In a gap it is the mean that the distance implies. */
double curve_deviation_at(const struct curve *curve, double coupling);
