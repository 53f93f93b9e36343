#include "engine/analysis/job/disorder/averager.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

/* Between them, the groups of the places that are reweighted to at once may hold so many sums. */
enum { ALL_SUMS = 1 << 21, MOST_GROUPS = 1024 };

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
    struct grouped *rows; /* for each place */
    double *mean_lasts;   /* likewise; see thermal_extrapolate */
    double *row, *last;
};

/* The thinned rows give only the change from the job's own couplings. Near these, the values are
 * therefore as precise as those from every sweep. */
static void add_realization(void *context, const struct statistics *statistics)
{
    const struct reweighting *work = context;
    struct averager *averager = work->averager;
    const size_t width = averager->thermal.width;
    averager_load(averager, statistics);
    for (size_t place = 0; place < work->count; place++) {
        tilted_average(&averager->tilted, &work->tilts[place], &averager->thermal);
        thermal_extrapolate(&averager->thermal, work->row, work->last);
        for (size_t i = 0; i < width; i++) {
            work->row[i] += averager->row[i] - averager->thinned[i];
            work->mean_lasts[place * width + i] +=
                work->last[i] / (double)work->rows[place].expected;
        }
        grouped_add(&work->rows[place], work->row);
    }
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
    free(biases);
}

bool averager_reweight(struct averager *averager, const struct realizations *realizations,
                       const struct tilt *tilts, size_t count, struct resampled *out,
                       struct error *error)
{
    const size_t width = averager->thermal.width, begun = realizations_begun(realizations);
    const size_t groups = MIN(MAX(ALL_SUMS / MAX(count * width, 1), RESAMPLES), MOST_GROUPS);
    struct reweighting work = {averager, count, tilts, allocate(count, sizeof *work.rows),
                               .mean_lasts = allocate((count + 2) * width, sizeof(double))};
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
    free(work.rows);
    return ok;
}
