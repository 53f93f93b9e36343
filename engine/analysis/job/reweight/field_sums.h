/* The part of x (see energies.h) that external fields multiply.
 *
 * Reweighting moves H along with the fields and couplings, and its variance then needs the
 * covariances of the magnetizations with the energies. The running moments lack these, so they are
 * summed from the series. */
#pragma once

#include "engine/analysis/job/reweight/energies.h"
#include "engine/analysis/statistics/series/series.h"

/* The fields' part of H. It is all zeros without them. */
struct linear_energy linear_field_energy_of(const struct system *system);

/* These two do nothing for a layout without a field. They set the magnetizations in x, and their
 * means and variances in a spread. */
void field_energies_set(const struct layout *layout, const struct sample *sample, struct vector *x);
void field_spread_begin(const struct layout *layout, const struct moments *moments,
                        struct energy_spread *spread);

/* Replaces the spread's covariances by those of the series, if it has a field and
 * enough samples. */
bool field_spread_complete(const struct series *series, const struct layout *layout,
                           struct energy_spread *spread, struct error *error);

/* How many terms a histogram sums for that: 0 without a field. */
size_t field_sums_width(const struct layout *layout);

/* Lists them for one sample, from its x minus some origin. */
void field_sums_list(struct vector deviation, double *terms);

/* From the means of the terms, gives the spread of x at `system`, and sets the mean and the
 * variance of H there in moments that count 1. */
struct energy_spread field_sums_evaluate(const double *means, struct vector origin,
                                         const struct system *system, const struct layout *layout,
                                         struct moments *moments);
