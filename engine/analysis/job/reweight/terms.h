/* The numbers that reweighting sums over samples, each sample with its weight. */
#pragma once

#include <string.h>

#include "engine/analysis/job/reweight/energies.h"
#include "engine/analysis/statistics/series/series.h"
#include "engine/measure/moments.h"

/* The places in a row of terms. From TERM_EXTRAS on, each extra channel that depends on the spins
 * alone has two: itself and its square. */
enum {
    TERM_COUNT,
    TERM_MOMENTS,
    TERM_PRODUCTS = TERM_MOMENTS + MOMENT_BONDS, /* of the energy channels a and b, for b <= a */
    TERM_EXTRAS = TERM_PRODUCTS + SPIN_FIELDS * (SPIN_FIELDS + 1) / 2,
};

static inline size_t terms_width(size_t spin_extras)
{
    return TERM_EXTRAS + 2 * spin_extras;
}

/* Fills the row of one sample. `origins` has a typical value for each channel. Energies and extras
 * are measured from there, so that their variances lose no digits to a large mean. */
static inline void terms_list(const struct sample *sample, const double *origins,
                              size_t spin_extras, double *terms)
{
    double moments[MOMENT_COUNT], *energy = moments + MOMENT_ENERGY,
                                  *product = terms + TERM_PRODUCTS;
    moments_of_sample(sample, moments);
    for (int a = 0; a < SPIN_FIELDS; a++) {
        energy[a] -= origins[CHANNEL_ENERGY + a];
        for (int b = 0; b <= a; b++)
            *product++ = energy[a] * energy[b];
    }
    terms[TERM_COUNT] = 1;
    memcpy(terms + TERM_MOMENTS, moments, MOMENT_BONDS * sizeof *moments);
    for (size_t i = 0; i < spin_extras; i++) {
        const double value = sample->extra[i] - origins[CHANNEL_COUNT + i];
        terms[TERM_EXTRAS + 2 * i] = value;
        terms[TERM_EXTRAS + 2 * i + 1] = value * value;
    }
}

/* Adds `factor` times each of `count` terms to its sum. */
static inline void terms_add(double *restrict sums, double factor, const double *restrict terms,
                             size_t count)
{
    for (size_t i = 0; i < count; i++)
        sums[i] += factor * terms[i];
}

/* The moments, with a count of 1, of which scale * sums are the mean terms. */
void terms_to_moments(const double *sums, double scale, const double *origins, size_t spin_extras,
                      struct moments *moments);

/* In an external field, reweighting moves H along with the fields and couplings, and its variance
 * then needs the covariances of the magnetizations with the energies. The running moments lack
 * these, so they are summed from the series, as further terms. There are none without a field. */
size_t field_sums_width(const struct layout *layout);

/* Lists them for one sample, from its x minus some origin. */
void field_sums_list(struct vector deviation, double *terms);

/* From the means of the terms, gives the spread of x at `system`, and sets the mean and the
 * variance of H there in moments that count 1. */
struct energy_spread field_sums_evaluate(const double *means, struct vector origin,
                                         const struct system *system, const struct layout *layout,
                                         struct moments *moments);

/* Replaces the spread's covariances by those of the series, if it has a field and
 * enough samples. */
bool field_spread_complete(const struct series *series, const struct layout *layout,
                           struct energy_spread *spread, struct error *error);
