#include "engine/analysis/job/reweight/histogram.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/job/samples.h"
#include "engine/base/memory.h"

enum { SLOTS = 4 * MAX_CELLS, CELLS_PER_DEVIATION = 64 };

/* A step that changes log weights by less than this is the rounding of the couplings. */
#define NEGLIGIBLE_STEP 1e-7

static size_t cell_size(const struct histogram *histogram)
{
    return (RESAMPLES + 1) * histogram->width;
}

void histogram_create(struct histogram *histogram, const struct layout *layout,
                      const struct energy_spread *typical, const struct vector *steps,
                      size_t step_count)
{
    *histogram = (struct histogram){.layout = *layout,
                                    .field_sums = terms_width(layout->spin_extras),
                                    .origin = typical->mean,
                                    .slots = allocate(SLOTS, sizeof *histogram->slots)};
    histogram->width = histogram->field_sums + field_sums_width(layout);
    /* Some 30 MB, of which only the pages of the cells in use are ever touched. */
    histogram->cells = reallocate(NULL, MAX_CELLS, sizeof *histogram->cells);
    histogram->sums = reallocate(NULL, MAX_CELLS, cell_size(histogram) * sizeof(double));
    for (size_t i = 0; i < step_count && histogram->rank < ENERGIES; i++) {
        struct vector axis = steps[i];
        for (const struct vector *old = histogram->axes; old < histogram->axes + histogram->rank;
             old++)
            axis = vector_reject(axis, *old);
        /* A frozen run has no width, and its neighbours' energies differ by at least 1. */
        const double deviation =
            fmax(energy_deviation(typical, axis), sqrt(vector_dot(axis, axis)));
        if (deviation < NEGLIGIBLE_STEP)
            continue;
        /* Across the line, where theta hardly moves, weights hardly vary and cells can be wide. */
        const double unit = histogram->rank == 0 ? deviation : fmax(deviation, 1);
        histogram->axes[histogram->rank++] =
            vector_add((struct vector){{0}}, CELLS_PER_DEVIATION / unit, axis);
    }
}

void histogram_release(struct histogram *histogram)
{
    free(histogram->channel_origins);
    free(histogram->cells);
    free(histogram->sums);
    free(histogram->slots);
    free(histogram->runs);
}

/* The slot that holds this place, or the empty one where it belongs. */
static uint16_t *slot_for(const struct histogram *histogram, const int64_t place[ENERGIES])
{
    size_t slot = (size_t)place[0] + 131 * (size_t)place[1] + 8191 * (size_t)place[2];
    for (;; slot++) {
        uint16_t *entry = &histogram->slots[slot % SLOTS];
        if (!*entry ||
            memcmp(histogram->cells[*entry - 1].place, place, sizeof histogram->cells->place) == 0)
            return entry;
    }
}

static void widen_cells(struct histogram *histogram)
{
    const size_t old_count = histogram->cell_count;
    for (size_t axis = 0; axis < histogram->rank; axis++)
        histogram->axes[axis] = vector_add((struct vector){{0}}, 0.5, histogram->axes[axis]);
    memset(histogram->slots, 0, SLOTS * sizeof *histogram->slots);
    histogram->cell_count = 0;
    for (size_t old = 0; old < old_count; old++) {
        struct energy_cell cell = histogram->cells[old];
        for (int axis = 0; axis < ENERGIES; axis++)
            cell.place[axis] = (int64_t)floor((double)cell.place[axis] / 2);
        uint16_t *slot = slot_for(histogram, cell.place);
        const double *sums = histogram_sums(histogram, old, 0);
        if (*slot) {
            struct energy_cell *into = &histogram->cells[*slot - 1];
            const double factor = exp(cell.log_weight - into->log_weight);
            into->count += cell.count;
            into->energy_sum = vector_add(into->energy_sum, factor, cell.energy_sum);
            terms_add(histogram_sums(histogram, *slot - 1U, 0), factor, sums, cell_size(histogram));
        } else {
            histogram->cells[histogram->cell_count] = cell;
            memmove(histogram_sums(histogram, histogram->cell_count, 0), sums,
                    cell_size(histogram) * sizeof *sums);
            *slot = (uint16_t)++histogram->cell_count;
        }
    }
}

static size_t cell_for(struct histogram *histogram, struct vector energy, double log_weight)
{
    while (histogram->cell_count == MAX_CELLS)
        widen_cells(histogram);
    struct energy_cell cell = {.log_weight = log_weight};
    for (size_t axis = 0; axis < histogram->rank; axis++)
        cell.place[axis] = (int64_t)floor(vector_dot(histogram->axes[axis], energy));
    uint16_t *slot = slot_for(histogram, cell.place);
    if (*slot)
        return *slot - 1U;
    histogram->cells[histogram->cell_count] = cell;
    memset(histogram_sums(histogram, histogram->cell_count, 0), 0,
           cell_size(histogram) * sizeof(double));
    *slot = (uint16_t)++histogram->cell_count;
    return histogram->cell_count - 1;
}

struct filling {
    struct histogram *histogram;
    struct pooled_run *run;
    uint64_t done, length;
    double *terms;
};

static void add_sample(void *context, size_t replica, const struct sample *sample)
{
    (void)replica;
    struct filling *filling = context;
    struct histogram *histogram = filling->histogram;
    if (!histogram->channel_origins) {
        const size_t count = CHANNEL_COUNT + histogram->layout.spin_extras;
        histogram->channel_origins = allocate(count, sizeof(double));
        for (size_t channel = 0; channel < count; channel++)
            histogram->channel_origins[channel] = sample_channel(sample, channel);
    }
    const struct vector energy =
        vector_add(energies_of(&histogram->layout, sample), -1, histogram->origin);
    const double log_weight = sample->channel[CHANNEL_LOG_WEIGHT];
    const size_t index = cell_for(histogram, energy, log_weight);
    const size_t part = (size_t)(filling->done++ * RESAMPLES / filling->length);
    struct energy_cell *cell = &histogram->cells[index];
    const double weight = log_weight == cell->log_weight ? 1 : exp(log_weight - cell->log_weight);
    terms_list(sample, histogram->channel_origins, histogram->layout.spin_extras, filling->terms);
    if (histogram->field_sums < histogram->width)
        field_sums_list(energy, filling->terms + histogram->field_sums);
    terms_add(histogram_sums(histogram, index, part), weight, filling->terms, histogram->width);
    terms_add(histogram_sums(histogram, index, RESAMPLES), weight, filling->terms,
              histogram->width);
    cell->energy_sum = vector_add(cell->energy_sum, weight, energy);
    cell->count++;
    filling->run->counts[part]++;
}

bool histogram_add(struct histogram *histogram, const struct series *series,
                   const struct layout *layout, const struct energy_spread *spread, double tau,
                   struct error *error)
{
    assert(layout->spin_extras == histogram->layout.spin_extras);
    assert(histogram->run_count == 0 || !layout_is_weighted(layout));
    histogram->runs =
        reallocate(histogram->runs, histogram->run_count + 1, sizeof *histogram->runs);
    struct filling filling = {.histogram = histogram,
                              .run = &histogram->runs[histogram->run_count++],
                              .length = series_length(series),
                              .terms = allocate(histogram->width, sizeof(double))};
    *filling.run = (struct pooled_run){*spread, tau, .counts[RESAMPLES] = (double)filling.length};
    const bool ok = samples_walk(series, layout, add_sample, &filling, error);
    free(filling.terms);
    return ok;
}
