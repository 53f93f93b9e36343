/* The numbers that reweighting sums over samples, each sample with its weight. */
#pragma once

#include <string.h>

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
