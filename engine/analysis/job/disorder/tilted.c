#include "engine/analysis/job/disorder/tilted.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/job/reweight/field_sums.h"
#include "engine/analysis/job/reweight/terms.h"
#include "engine/base/memory.h"

/* The squares of the weights peak at twice the distance d, where about n exp(-2 d^2) of n
 * independent rows lie. So many should. */
#define TAIL_ROWS 8
#define LEAST_REACH 0.25

double tilted_reach(size_t rows, double taus)
{
    const double independent = isnan(taus) ? 1 : fmin((double)rows, taus / 2);
    return sqrt(fmax(log(independent / TAIL_ROWS) / 2, LEAST_REACH * LEAST_REACH));
}

struct tilt tilt_of(const struct system *own, const struct system *target, struct vector direction)
{
    const struct vector theta = theta_of(target);
    return (struct tilt){*target, theta, vector_add(theta, -1, theta_of(own)), direction,
                         random_bonds_of(target)};
}

struct tilted tilted_create(const struct layout *layout)
{
    struct tilted tilted = {layout, random_bond_places_in(layout),
                            .width = terms_width(layout->spin_extras)};
    tilted.channels = allocate(CHANNEL_COUNT + layout->spin_extras, sizeof(double));
    tilted.sums = allocate(STRETCHES * (tilted.width + TERM_PRODUCTS), sizeof(double));
    return tilted;
}

void tilted_release(struct tilted *tilted)
{
    free(tilted->energies);
    free(tilted->terms);
    free(tilted->weights);
    free(tilted->channels);
    free(tilted->sums);
}

/* For each channel, the thinned column that holds it, or NO_COLUMN. The caller frees the list. */
static size_t *columns_of_channels(const struct layout *layout, const struct thinned *thinned)
{
    const size_t count = CHANNEL_COUNT + layout->spin_extras;
    size_t *columns = allocate(count, sizeof *columns);
    for (size_t channel = 0; channel < count; channel++) {
        columns[channel] = NO_COLUMN;
        const size_t stored = layout_column(layout, channel);
        for (size_t column = 0; column < thinned->column_count && stored != NO_COLUMN; column++)
            if (layout_column(layout, thinned->channels[column]) == stored)
                columns[channel] = column;
    }
    return columns;
}

void tilted_load(struct tilted *tilted, const struct statistics *statistics)
{
    const struct thinned *thinned = &statistics->thinned;
    const size_t count = tilted->count = thinned_rows(thinned, statistics->count),
                 channel_count = CHANNEL_COUNT + tilted->layout->spin_extras;
    tilted->energies = reallocate(tilted->energies, count, sizeof *tilted->energies);
    tilted->terms = reallocate(tilted->terms, count * tilted->width, sizeof *tilted->terms);
    tilted->weights = reallocate(tilted->weights, count, sizeof *tilted->weights);
    tilted->second_bonds = blocks_at(&statistics->blocks, 0)->extra[tilted->places.bonds].mean;
    tilted->mean = (struct vector){{0}};

    size_t *slots = allocate(count, sizeof *slots),
           *columns = columns_of_channels(tilted->layout, thinned);
    double *channels = allocate(channel_count, sizeof *channels);
    struct sample sample = {.extra = channels + CHANNEL_COUNT};
    thinned_order(thinned, statistics->count, slots);
    for (size_t row = 0; row < count; row++) {
        for (size_t channel = 0; channel < channel_count; channel++)
            channels[channel] = columns[channel] == NO_COLUMN
                                    ? NAN
                                    : thinned_value(thinned, columns[channel], slots[row]);
        if (row == 0)
            memcpy(tilted->channels, channels, channel_count * sizeof *channels);
        memcpy(sample.channel, channels, sizeof sample.channel);
        terms_list(&sample, tilted->channels, tilted->layout->spin_extras,
                   tilted->terms + row * tilted->width);
        tilted->energies[row] = random_energies_of(&tilted->places, &sample);
        field_energies_set(tilted->layout, &sample, &tilted->energies[row]);
        tilted->mean = vector_add(tilted->mean, 1, tilted->energies[row]);
    }
    for (int i = 0; i < ENERGIES; i++)
        tilted->mean.of[i] /= (double)count;
    for (size_t row = 0; row < count; row++)
        tilted->energies[row] = vector_add(tilted->energies[row], -1, tilted->mean);
    free(channels);
    free(columns);
    free(slots);
}

void tilted_covariance(const struct tilted *tilted, struct vector out[ENERGIES])
{
    memset(out, 0, ENERGIES * sizeof *out);
    for (const struct vector *x = tilted->energies; x < tilted->energies + tilted->count; x++)
        for (int i = 0; i < ENERGIES; i++)
            out[i] = vector_add(out[i], x->of[i] / (double)tilted->count, *x);
}

/* Sets the weights, and the terms of H, which depends on the couplings. */
static void weigh(struct tilted *tilted, const struct tilt *tilt)
{
    struct second_sums second = {.bonds = tilted->second_bonds};
    memcpy(second.energy, tilted->mean.of + SECOND_ENERGIES, sizeof second.energy);
    const struct linear_energy field = linear_field_energy_of(&tilt->system);
    tilted->channels[CHANNEL_COUNT + tilted->places.hamiltonian] =
        random_bonds_energy(&tilt->form, tilted->mean.of, &second) + field.constant +
        vector_dot(field.slopes, tilted->mean);
    double heaviest = -INFINITY;
    for (size_t row = 0; row < tilted->count; row++) {
        double *terms =
            tilted->terms + row * tilted->width + TERM_EXTRAS + 2 * tilted->places.hamiltonian;
        terms[0] = -tilt->form.temperature * vector_dot(tilt->theta, tilted->energies[row]);
        terms[1] = terms[0] * terms[0];
        tilted->weights[row] = vector_dot(tilt->step, tilted->energies[row]);
        heaviest = MAX(heaviest, tilted->weights[row]);
    }
    /* The floor keeps a quarter whose rows are all far lighter from having no weight at all. */
    for (size_t row = 0; row < tilted->count; row++)
        tilted->weights[row] = exp(MAX(tilted->weights[row] - heaviest, -500));
}

static void moments_of_sums(const struct tilted *tilted, const double *sums,
                            struct moments *moments, double slopes[MOMENT_BONDS])
{
    const double share = 1 / sums[TERM_COUNT], *leaning = sums + tilted->width,
                 *product = sums + TERM_PRODUCTS;
    double *mean = moments->mean;
    moments->count = 1;
    for (int i = 0; i < MOMENT_COUNT; i++)
        mean[i] = i < MOMENT_BONDS ? share * sums[TERM_MOMENTS + i] : NAN;
    for (int i = 0; i < MOMENT_BONDS; i++)
        slopes[i] = share * (leaning[TERM_MOMENTS + i] - mean[i] * leaning[TERM_COUNT]);
    for (int a = 0; a < SPIN_FIELDS; a++)
        for (int b = 0; b <= a; b++)
            moments->energy_scatter[a][b] = moments->energy_scatter[b][a] =
                share * *product++ - mean[MOMENT_ENERGY + a] * mean[MOMENT_ENERGY + b];
    for (int a = 0; a < SPIN_FIELDS; a++)
        mean[MOMENT_ENERGY + a] += tilted->channels[CHANNEL_ENERGY + a];
    for (size_t i = 0; i < tilted->layout->spin_extras; i++) {
        const double value = share * sums[TERM_EXTRAS + 2 * i],
                     square = share * sums[TERM_EXTRAS + 2 * i + 1];
        moments->extra[i] =
            (struct spread){tilted->channels[CHANNEL_COUNT + i] + value, square - value * value};
    }
    for (size_t i = tilted->layout->spin_extras; i < tilted->layout->extra_channels; i++)
        moments->extra[i] = (struct spread){NAN, NAN};
}

void tilted_average(struct tilted *tilted, const struct tilt *tilt, struct thermal *thermal)
{
    const size_t stride = tilted->width + TERM_PRODUCTS;
    memset(tilted->sums, 0, STRETCHES * stride * sizeof *tilted->sums);
    memset(thermal->lengths, 0, sizeof thermal->lengths);
    weigh(tilted, tilt);
    for (size_t row = 0; row < tilted->count; row++) {
        const size_t quarter = FIRST_QUARTER + row * QUARTERS / tilted->count;
        const double weight = tilted->weights[row], *terms = tilted->terms + row * tilted->width;
        double *sums = tilted->sums + quarter * stride;
        terms_add(sums, weight, terms, tilted->width);
        terms_add(sums + tilted->width, weight * vector_dot(tilt->direction, tilted->energies[row]),
                  terms, TERM_PRODUCTS);
        thermal->lengths[quarter]++;
    }
    struct moments *moments = blocks_at(&thermal->scratch, 0);
    for (size_t stretch = STRETCHES; stretch-- > 0;) {
        const double *sums = tilted->sums + stretch * stride;
        double slopes[MOMENT_BONDS];
        moments_of_sums(tilted, sums, moments, slopes);
        thermal_row_of(thermal, &tilt->system, moments, slopes, thermal_stretch(thermal, stretch));
        if (stretch == WHOLE_RUN)
            continue;
        terms_add(tilted->sums + (stretch - 1) / 2 * stride, 1, sums, stride);
        thermal->lengths[(stretch - 1) / 2] += thermal->lengths[stretch];
    }
}
