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
    return histogram->depth * histogram->width;
}

/* Some 30 MB at full depth, of which only the pages of the cells in use are ever touched. */
static void cells_create(struct histogram *histogram, size_t depth)
{
    histogram->depth = depth;
    histogram->cell_count = 0;
    histogram->slots = allocate(SLOTS, sizeof *histogram->slots);
    histogram->cells = reallocate(NULL, MAX_CELLS, sizeof *histogram->cells);
    histogram->sums = reallocate(NULL, MAX_CELLS, cell_size(histogram) * sizeof(double));
}

static void cells_release(struct histogram *histogram)
{
    free(histogram->cells);
    free(histogram->sums);
    free(histogram->slots);
}

void histogram_create(struct histogram *histogram, const struct layout *layout,
                      const struct energy_spread *typical, const struct vector *steps,
                      size_t step_count)
{
    *histogram = (struct histogram){
        .layout = *layout, .field_sums = terms_width(layout->spin_extras), .origin = typical->mean};
    histogram->width = histogram->field_sums + field_sums_width(layout);
    cells_create(histogram, RESAMPLES + 1);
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
    cells_release(histogram);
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

static struct energy_cell cell_halved(struct energy_cell cell, int times)
{
    for (int axis = 0; axis < ENERGIES; axis++)
        cell.place[axis] = (int64_t)floor(ldexp((double)cell.place[axis], -times));
    return cell;
}

/* Returns the factor that the sums of `cell` need in order to be added to those of `into`. */
static double cell_merge(struct energy_cell *into, const struct energy_cell *cell)
{
    const double factor = exp(cell->log_weight - into->log_weight);
    into->count += cell->count;
    into->energy_sum = vector_add(into->energy_sum, factor, cell->energy_sum);
    return factor;
}

static void widen_cells(struct histogram *histogram)
{
    const size_t old_count = histogram->cell_count;
    for (size_t axis = 0; axis < histogram->rank; axis++)
        histogram->axes[axis] = vector_add((struct vector){{0}}, 0.5, histogram->axes[axis]);
    histogram->halvings++;
    memset(histogram->slots, 0, SLOTS * sizeof *histogram->slots);
    histogram->cell_count = 0;
    for (size_t old = 0; old < old_count; old++) {
        const struct energy_cell cell = cell_halved(histogram->cells[old], 1);
        uint16_t *slot = slot_for(histogram, cell.place);
        const double *sums = histogram_sums(histogram, old, 0);
        if (*slot) {
            terms_add(histogram_sums(histogram, *slot - 1U, 0),
                      cell_merge(&histogram->cells[*slot - 1], &cell), sums, cell_size(histogram));
        } else {
            histogram->cells[histogram->cell_count] = cell;
            memmove(histogram_sums(histogram, histogram->cell_count, 0), sums,
                    cell_size(histogram) * sizeof *sums);
            *slot = (uint16_t)++histogram->cell_count;
        }
    }
}

/* Leaves room for one more cell, and halves the axes at least so many times in all. */
static void make_room(struct histogram *histogram, int halvings)
{
    while (histogram->cell_count == MAX_CELLS || histogram->halvings < halvings)
        widen_cells(histogram);
}

/* The cell at this place, which starts empty with this weight if it is new. */
static size_t cell_at(struct histogram *histogram, const int64_t place[ENERGIES], double log_weight)
{
    uint16_t *slot = slot_for(histogram, place);
    if (*slot)
        return *slot - 1U;
    struct energy_cell *cell = &histogram->cells[histogram->cell_count];
    *cell = (struct energy_cell){.log_weight = log_weight};
    memcpy(cell->place, place, sizeof cell->place);
    memset(histogram_sums(histogram, histogram->cell_count, 0), 0,
           cell_size(histogram) * sizeof(double));
    *slot = (uint16_t)++histogram->cell_count;
    return histogram->cell_count - 1;
}

static void add_to_cell(struct histogram *histogram, size_t cell, size_t part, double factor,
                        const double *terms)
{
    terms_add(histogram_sums(histogram, cell, histogram->depth - 1), factor, terms,
              histogram->width);
    if (histogram->depth > 1)
        terms_add(histogram_sums(histogram, cell, part), factor, terms, histogram->width);
}

static void take_origins(void *context, size_t replica, const struct sample *sample)
{
    (void)replica;
    struct histogram *histogram = context;
    const size_t count = CHANNEL_COUNT + histogram->layout.spin_extras;
    histogram->channel_origins = allocate(count, sizeof(double));
    for (size_t channel = 0; channel < count; channel++)
        histogram->channel_origins[channel] = sample_channel(sample, channel);
}

/* The rows of a series that resample number `part` leaves out. */
static struct row_range rows_of_part(uint64_t length, size_t part)
{
    return (struct row_range){(part * length + RESAMPLES - 1) / RESAMPLES,
                              ((part + 1) * length + RESAMPLES - 1) / RESAMPLES};
}

struct filling {
    struct histogram *histogram;
    uint64_t row, length;
    double *terms;
};

static void add_sample(void *context, size_t replica, const struct sample *sample)
{
    (void)replica;
    struct filling *filling = context;
    struct histogram *histogram = filling->histogram;
    const struct vector energy =
        vector_add(energies_of(&histogram->layout, sample), -1, histogram->origin);
    const double log_weight = sample->channel[CHANNEL_LOG_WEIGHT];
    make_room(histogram, 0);
    int64_t place[ENERGIES] = {0};
    for (size_t axis = 0; axis < histogram->rank; axis++)
        place[axis] = (int64_t)floor(vector_dot(histogram->axes[axis], energy));
    const size_t index = cell_at(histogram, place, log_weight);
    struct energy_cell *cell = &histogram->cells[index];
    const double weight = log_weight == cell->log_weight ? 1 : exp(log_weight - cell->log_weight);
    terms_list(sample, histogram->channel_origins, histogram->layout.spin_extras, filling->terms);
    if (histogram->field_sums < histogram->width)
        field_sums_list(energy, filling->terms + histogram->field_sums);
    add_to_cell(histogram, index, (size_t)(filling->row++ * RESAMPLES / filling->length), weight,
                filling->terms);
    cell->energy_sum = vector_add(cell->energy_sum, weight, energy);
    cell->count++;
}

static bool fill(struct histogram *histogram, const struct series *series,
                 const struct layout *layout, struct row_range rows, struct error *error)
{
    struct filling filling = {histogram, rows.first, series_length(series),
                              allocate(histogram->width, sizeof(double))};
    const bool ok = samples_walk_range(series, rows, layout, add_sample, &filling, error);
    free(filling.terms);
    return ok;
}

/* Each part of a long series is poured into cells of its own, so that threads can share them. */
struct pouring {
    const struct series *series;
    const struct layout *layout;
    struct histogram parts[RESAMPLES];
};

static bool pour_part(void *context, size_t part, struct error *error)
{
    struct pouring *pouring = context;
    return fill(&pouring->parts[part], pouring->series, pouring->layout,
                rows_of_part(series_length(pouring->series), part), error);
}

static void merge_part(struct histogram *histogram, const struct histogram *own, size_t part)
{
    for (size_t i = 0; i < own->cell_count; i++) {
        make_room(histogram, own->halvings);
        const struct energy_cell cell =
            cell_halved(own->cells[i], histogram->halvings - own->halvings);
        const size_t index = cell_at(histogram, cell.place, cell.log_weight);
        add_to_cell(histogram, index, part, cell_merge(&histogram->cells[index], &cell),
                    histogram_sums(own, i, 0));
    }
}

static bool fill_by_parts(struct histogram *histogram, const struct series *series,
                          const struct layout *layout, struct error *error)
{
    struct pouring *pouring = allocate(1, sizeof *pouring);
    pouring->series = series;
    pouring->layout = layout;
    for (size_t part = 0; part < RESAMPLES; part++) {
        pouring->parts[part] = *histogram;
        cells_create(&pouring->parts[part], 1);
    }
    const bool ok = series_share(series, RESAMPLES, pour_part, pouring, error);
    for (size_t part = 0; part < RESAMPLES; part++) {
        merge_part(histogram, &pouring->parts[part], part);
        cells_release(&pouring->parts[part]);
    }
    free(pouring);
    return ok;
}

bool histogram_add(struct histogram *histogram, const struct series *series,
                   const struct layout *layout, const struct energy_spread *spread, double tau,
                   struct error *error)
{
    assert(layout->spin_extras == histogram->layout.spin_extras);
    assert(histogram->run_count == 0 || !layout_is_weighted(layout));
    const uint64_t length = series_length(series);
    histogram->runs =
        reallocate(histogram->runs, histogram->run_count + 1, sizeof *histogram->runs);
    struct pooled_run *run = &histogram->runs[histogram->run_count++];
    *run = (struct pooled_run){*spread, tau, .counts[RESAMPLES] = (double)length};
    for (size_t part = 0; part < RESAMPLES; part++)
        run->counts[part] =
            (double)(rows_of_part(length, part).end - rows_of_part(length, part).first);
    if (!histogram->channel_origins && !samples_walk_range(series, (struct row_range){0, 1}, layout,
                                                           take_origins, histogram, error))
        return false;
    return series_is_long(series)
               ? fill_by_parts(histogram, series, layout, error)
               : fill(histogram, series, layout, (struct row_range){0, length}, error);
}
