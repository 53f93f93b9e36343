#include "engine/analysis/job/disorder/averager.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/job/reweight/excursions.h"
#include "engine/analysis/job/reweight/terms.h"
#include "engine/base/memory.h"

/* Between them, the groups of the places that are reweighted to at once may hold so many sums. */
enum { ALL_SUMS = 1 << 21 };

/* For energy_reach_squared. A realization has far fewer rows than a run has samples, and the mean
 * over many of them makes up for that. */
#define MIN_TAIL_ROWS 8
#define LEAST_SAMPLE_REACH 0.25

double tilted_reach(size_t rows, double taus)
{
    const double independent = isnan(taus) ? 1 : fmin((double)rows, taus / 2);
    return sqrt(energy_reach_squared(independent, MIN_TAIL_ROWS, LEAST_SAMPLE_REACH));
}

/* The independent rows of a realization with this tilted_reach. */
static double independent_rows(double reach)
{
    return MIN_TAIL_ROWS * exp(2 * reach * reach);
}

struct tilt tilt_of(const struct system *own, const struct system *target, struct vector direction)
{
    const struct vector theta = theta_of(target);
    return (struct tilt){*target, theta, vector_add(theta, -1, theta_of(own)), direction,
                         random_bonds_of(target)};
}

static struct tilted tilted_create(const struct layout *layout)
{
    struct tilted tilted = {layout, random_bond_places_in(layout),
                            .width = terms_width(layout->spin_extras)};
    tilted.channels = allocate(CHANNEL_COUNT + layout->spin_extras, sizeof(double));
    tilted.sums = allocate(STRETCHES * (tilted.width + TERM_PRODUCTS), sizeof(double));
    return tilted;
}

static void tilted_release(struct tilted *tilted)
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

/* The realization must have measured something. */
static void tilted_load(struct tilted *tilted, const struct statistics *statistics)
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

/* With y = direction . x, the slope of <A> is <A y> - <A> <y>. */
static void moments_of_sums(const struct tilted *tilted, const double *sums,
                            struct moments *moments, double slopes[MOMENT_BONDS])
{
    const double share = 1 / sums[TERM_COUNT], *times_y = sums + tilted->width;
    terms_to_moments(sums, share, tilted->channels, tilted->layout->spin_extras, moments);
    for (int i = 0; i < MOMENT_BONDS; i++)
        slopes[i] = share * (times_y[TERM_MOMENTS + i] -
                             share * sums[TERM_MOMENTS + i] * times_y[TERM_COUNT]);
    for (size_t i = tilted->layout->spin_extras; i < tilted->layout->extra_channels; i++)
        moments->extra[i] = (struct spread){NAN, NAN};
}

/* Fills the stretches of *thermal. What the rows do not hold is NAN. */
static void tilted_average(struct tilted *tilted, const struct tilt *tilt, struct thermal *thermal)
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

struct averager averager_create(const struct system *system, const struct layout *layout,
                                const struct observable *observables, size_t count)
{
    /* Derivatives are with respect to log(1 / T), which scales every coupling alike. */
    struct averager averager = {system, thermal_create(layout, observables, count),
                                tilted_create(layout),
                                .own = tilt_of(system, system, theta_of(system))};
    averager.row = allocate(3 * averager.thermal.width, sizeof(double));
    averager.last = averager.row + averager.thermal.width;
    averager.thinned = averager.last + averager.thermal.width;
    return averager;
}

void averager_release(struct averager *averager)
{
    thermal_release(&averager->thermal);
    tilted_release(&averager->tilted);
    free(averager->row);
}

void averager_load(struct averager *averager, const struct statistics *statistics)
{
    tilted_load(&averager->tilted, statistics);
    tilted_average(&averager->tilted, &averager->own, &averager->thermal);
    thermal_extrapolate(&averager->thermal, averager->thinned, NULL);
    thermal_load(&averager->thermal, averager->system, statistics);
    thermal_extrapolate(&averager->thermal, averager->row, averager->last);
    memcpy(averager->row + THERMAL_SLOPES, averager->thinned + THERMAL_SLOPES,
           MOMENT_BONDS * sizeof(double));
}

struct evaluation {
    const struct thermal *thermal;
    const struct system *system;
};

static void evaluate(void *context, const double *means, double count, double *values)
{
    (void)count;
    const struct evaluation *evaluation = context;
    thermal_values(evaluation->thermal, evaluation->system, means, values);
}

void averager_estimate(const struct averager *averager, const struct system *system,
                       const struct grouped *rows, struct resampled *out)
{
    struct evaluation evaluation = {&averager->thermal, system};
    grouped_estimate(
        rows, (struct grouped_function){averager->thermal.observable_count, evaluate, &evaluation},
        out);
}

void averager_effect(const struct averager *averager, const struct system *system,
                     const struct grouped *rows, const double *shifts, double *out)
{
    const struct thermal *thermal = &averager->thermal;
    double *means = allocate(thermal->width + thermal->observable_count, sizeof *means),
           *before = means + thermal->width;
    grouped_means(rows, means);
    thermal_values(thermal, system, means, before);
    for (size_t i = 0; i < thermal->width; i++)
        means[i] += shifts[i];
    thermal_values(thermal, system, means, out);
    for (size_t i = 0; i < thermal->observable_count; i++)
        out[i] -= before[i];
    free(means);
}

struct reweighting {
    struct averager *averager;
    size_t count;
    const struct tilt *tilts;
    struct grouped *rows;     /* for each place */
    double *mean_lasts;       /* likewise; see thermal_extrapolate */
    struct short_runs *tails; /* likewise */
    double reach;
    double *row, *last;
};

/* A(theta) = A_all(own) + A_thinned(theta) - A_thinned(own). Near the job's own couplings, the
 * values are therefore as precise as those from every sweep. */
static void add_realization(void *context, const struct statistics *statistics)
{
    const struct reweighting *work = context;
    struct averager *averager = work->averager;
    const size_t width = averager->thermal.width;
    averager_load(averager, statistics);
    for (size_t place = 0; place < work->count; place++) {
        tilted_average(&averager->tilted, &work->tilts[place], &averager->thermal);
        thermal_extrapolate(&averager->thermal, work->row, work->last);
        short_runs_add(&work->tails[place], work->tilts[place].step, averager->tilted.energies,
                       averager->tilted.weights, averager->tilted.count);
        for (size_t i = 0; i < width; i++) {
            work->row[i] += averager->row[i] - averager->thinned[i];
            work->mean_lasts[place * width + i] +=
                work->last[i] / (double)work->rows[place].expected;
        }
        grouped_add(&work->rows[place], work->row);
    }
}

/* The heat capacity stands for the variance of excursions.h. */
static void allow_for_excursions(const struct reweighting *work, size_t place,
                                 struct resampled *out)
{
    const struct thermal *thermal = &work->averager->thermal;
    const size_t count = thermal->observable_count,
                 heat = observables_find(thermal->observables, count, "heat_capacity");
    if (heat == count || !(out[heat].estimate.error > 0))
        return;
    const double least = short_runs_least_error(&work->tails[place], independent_rows(work->reach));
    const double widening = least * fabs(out[heat].estimate.value) / out[heat].estimate.error;
    for (size_t i = 0; i < count && widening > 1; i++)
        resampled_set_error(&out[i], widening * out[i].estimate.error);
}

static void estimate_place(const struct reweighting *work, size_t place, struct resampled *out)
{
    const struct averager *averager = work->averager;
    const struct system *system = &work->tilts[place].system;
    double *biases = allocate(averager->thermal.observable_count, sizeof *biases);
    averager_estimate(averager, system, &work->rows[place], out);
    averager_effect(averager, system, &work->rows[place],
                    work->mean_lasts + place * averager->thermal.width, biases);
    for (size_t i = 0; i < averager->thermal.observable_count; i++)
        resampled_set_error(&out[i], hypot(out[i].estimate.error, biases[i]));
    allow_for_excursions(work, place, out);
    free(biases);
}

bool averager_reweight(struct averager *averager, const struct realizations *realizations,
                       double reach, const struct tilt *tilts, size_t count, struct resampled *out,
                       struct error *error)
{
    const size_t width = averager->thermal.width, begun = realizations_begun(realizations);
    const size_t groups = MIN(MAX(ALL_SUMS / MAX(count * width, 1), RESAMPLES), MANY_GROUPS);
    struct reweighting work = {averager,
                               count,
                               tilts,
                               allocate(count, sizeof *work.rows),
                               .mean_lasts = allocate((count + 2) * width, sizeof(double)),
                               .tails = allocate(count, sizeof *work.tails),
                               .reach = reach};
    work.row = work.mean_lasts + count * width;
    work.last = work.row + width;
    for (size_t place = 0; place < count; place++)
        work.rows[place] = grouped_create(width, begun, groups);
    const bool ok = realizations_walk(realizations, add_realization, &work, error);
    for (size_t place = 0; place < count; place++) {
        if (ok)
            estimate_place(&work, place, out + place * averager->thermal.observable_count);
        grouped_release(&work.rows[place]);
    }
    free(work.mean_lasts);
    free(work.tails);
    free(work.rows);
    return ok;
}
