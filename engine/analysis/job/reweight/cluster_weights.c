#include "engine/analysis/job/reweight/cluster_weights.h"

#include <stdlib.h>
#include <string.h>

#include "engine/analysis/job/reweight/ensemble.h"
#include "engine/analysis/job/samples.h"
#include "engine/base/memory.h"
#include "engine/measure/census.h"

enum { COUNTS = SPIN_FIELDS }; /* n0, n1 and w */

/* A smaller v is the rounding of a coupling that is 0. */
#define LEAST_ODDS 1e-12

/* A kind of bond that is too rare to have been seen leaves no trace in the weights. So its odds may
 * exceed those of every run by this logarithm at most. */
#define LARGEST_RISE 2

/* The channels that a view carries along. To it they depend on its "spins" alone. */
static const struct extra *const carried[] = {&cluster_sizes_extra, &wrapping_extra};
static const struct extra stand_ins[LENGTH(carried)] = {{.name = "sizes"}, {.name = "wrapping"}};

struct bond_weights {
    struct system stand_in; /* its theta multiplies the counts */
    uint32_t pattern;       /* see struct bond_run; 0 if the field has no clusters */
};

/* A run's series, with one field's counts in place of the energies. It must stay where it is. */
struct bond_view {
    struct series series;
    struct layout layout; /* of that series */
    struct series source;
    size_t *source_columns; /* for each of its own, or NO_COLUMN for zeros */
};

static struct bond_weights bond_weights_of(const struct system *system, enum field field)
{
    struct bond_weights weights = {{.states = {2, 2},
                                    .geometry = system->geometry,
                                    .graph = system->graph,
                                    .scale.temperature = 1},
                                   0};
    if (!(census_fields(system) >> field & 1))
        return weights;
    const enum field held = census_held_field(system, field);
    const double *of = system->couplings.of, cross = of[field_product(field, held)];
    double *theta = weights.stand_in.couplings.of;
    weights.pattern = census_fields(system);
    for (int differs = 0; differs < (system_is_potts(system) ? 1 : 2); differs++) {
        const double odds = expm1(2 * (of[field] + (differs ? -cross : cross)));
        theta[differs] = odds > LEAST_ODDS ? log(odds) : 0;
        weights.pattern = weights.pattern << 1 | (odds > LEAST_ODDS);
    }
    theta[2] = system_is_potts(system) ? 0 : -2 * (of[held] - cross);
    return weights;
}

static bool read_rows(void *context, size_t replica, uint64_t start, size_t count,
                      double *const *columns, struct error *error)
{
    const struct bond_view *view = context;
    double **buffer = series_columns_create(view->source.column_count, ROWS_AT_ONCE);
    bool ok = true;
    for (size_t done = 0; ok && done < count; done += ROWS_AT_ONCE) {
        const size_t rows = MIN(ROWS_AT_ONCE, count - done);
        ok = view->source.read(view->source.context, replica, start + done, rows, buffer, error);
        for (size_t i = 0; ok && i < view->series.column_count; i++) {
            if (view->source_columns[i] == NO_COLUMN)
                memset(columns[i] + done, 0, rows * sizeof(double));
            else
                memcpy(columns[i] + done, buffer[view->source_columns[i]], rows * sizeof(double));
        }
    }
    free(buffer);
    return ok;
}

/* Fills so many source columns with an extra's, and returns the next. */
static size_t *take_columns(const struct layout *layout, const struct placed_extra *placed,
                            enum field field, size_t count, size_t *out)
{
    for (size_t i = 0; i < count; i++)
        *out++ = i < placed->width
                     ? layout_column(layout, CHANNEL_COUNT + placed_offset(placed, field) + i)
                     : NO_COLUMN;
    return out;
}

static bool view_open(struct bond_view *view, const struct bond_run *run, enum field field,
                      struct bond_source from, struct error *error)
{
    const struct layout *layout = run->layout;
    struct series source;
    if (!from.open(from.context, run->owner, &source, error))
        return false;
    *view = (struct bond_view){.layout.stored = CHANNELS_OF(CHANNEL_ENERGY),
                               .source = source,
                               .source_columns =
                                   allocate(COUNTS + layout->series_extras, sizeof(size_t))};
    size_t *next = take_columns(layout, layout_find(layout, &cluster_bonds_extra), field, COUNTS,
                                view->source_columns);
    for (size_t i = 0; i < LENGTH(carried); i++) {
        const struct placed_extra *placed = layout_find(layout, carried[i]);
        if (!placed)
            continue;
        layout_add(&view->layout, &stand_ins[i], placed->width, 1U << FIELD_SIGMA);
        next = take_columns(layout, placed, field, placed->width, next);
    }
    view->series = (struct series){view->layout.column_count, source.replica_count, source.lengths,
                                   read_rows, view};
    return true;
}

static void view_close(struct bond_view *view)
{
    free(view->source_columns);
}

static void add_counts(void *context, const struct segment *segment)
{
    struct sample sample = {0};
    for (size_t row = 0; row < segment->count; row++) {
        for (size_t i = 0; i < COUNTS; i++)
            sample.channel[CHANNEL_ENERGY + i] = segment->columns[i][row];
        moments_add(context, &sample, 0);
    }
}

bool bond_run_measure(struct bond_run *run, enum field field, struct bond_source source,
                      struct error *error)
{
    const struct placed_extra *bonds = layout_find(run->layout, &cluster_bonds_extra);
    run->is_usable = false;
    if (!bonds || !(bonds->fields >> field & 1))
        return true;
    struct bond_view view;
    if (!view_open(&view, run, field, source, error))
        return false;
    const struct bond_weights weights = bond_weights_of(run->system, field);
    struct moments moments = {0};
    const bool ok = series_walk(&view.series, ROWS_AT_ONCE, add_counts, &moments, error);
    run->spread = energy_spread_of(&weights.stand_in, &view.layout, &moments);
    run->pattern = weights.pattern;
    /* n0 and n1 may vary while their sum does not, so each is asked by itself. */
    run->is_usable = !energy_is_frozen(&run->spread, (struct vector){{1, 0}}) ||
                     !energy_is_frozen(&run->spread, (struct vector){{0, 1}});
    view_close(&view);
    return ok;
}

static bool may_reach(const struct bond_piece *piece, const struct bond_weights *weights)
{
    const struct vector theta = theta_of(&weights->stand_in);
    bool may = weights->pattern == piece->first->pattern;
    for (int kind = 0; kind < 2; kind++)
        may &= theta.of[kind] < LARGEST_RISE + fmax(piece->first->spread.theta.of[kind],
                                                    piece->last->spread.theta.of[kind]);
    return may;
}

/* Keeps the targets that the piece may reach, each with its stand-in, and returns their number. */
static size_t choose_targets(const struct bond_piece *piece, struct cluster_target *targets,
                             size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const struct bond_weights weights = bond_weights_of(&targets[i].system, piece->field);
        if (may_reach(piece, &weights))
            targets[kept++] = (struct cluster_target){targets[i].index, weights.stand_in};
    }
    return kept;
}

static bool fill_histogram(const struct bond_piece *piece, const struct cluster_target *targets,
                           size_t count, struct histogram *histogram, struct error *error)
{
    struct vector steps[] = {theta_of(&targets[count - 1].system),
                             theta_of(&targets[count / 3].system),
                             theta_of(&targets[2 * count / 3].system), piece->first->spread.theta,
                             piece->last->spread.theta};
    for (size_t i = 0; i < LENGTH(steps); i++)
        steps[i] = vector_add(steps[i], -1, theta_of(&targets->system));
    const struct bond_run *middle = piece->first + (piece->last - piece->first) / 2;
    bool ok = true;
    for (const struct bond_run *run = piece->first; ok && run <= piece->last; run++) {
        struct bond_view view;
        if (!view_open(&view, run, piece->field, piece->source, error))
            return false;
        if (run == piece->first)
            histogram_create(histogram, &view.layout, &middle->spread, steps, LENGTH(steps));
        ok = histogram_add(histogram, &view.series, &view.layout, &run->spread, run->tau, error);
        view_close(&view);
    }
    return ok;
}

/* From an ensemble of views. It is that of the views' field, whichever the observable names. */
static struct resampled view_estimate(const struct ensemble *ensemble,
                                      const struct observable *observable)
{
    struct observable own = *observable;
    own.field = FIELD_SIGMA;
    for (size_t i = 0; i < LENGTH(carried); i++)
        if (observable->placed.extra == carried[i])
            own.placed = *layout_find(&ensemble->histogram->layout, &stand_ins[i]);
    return ensemble_estimate(ensemble, &own);
}

static void estimate_targets(const struct histogram *histogram, enum field field,
                             const struct cluster_target *targets, size_t count,
                             struct cluster_table *table)
{
    struct ensemble ensemble;
    ensemble_create(&ensemble, histogram);
    for (const struct cluster_target *target = targets; target < targets + count; target++) {
        if (!ensemble_move(&ensemble, &target->system, (struct vector){{0}}))
            continue;
        table->is_reached[field][target->index] = true;
        struct resampled *values = table->values[field] + target->index * table->observable_count;
        for (size_t i = 0; i < table->observable_count; i++)
            if (is_cluster_observable(&table->observables[i]))
                values[i] = view_estimate(&ensemble, &table->observables[i]);
    }
    ensemble_release(&ensemble);
}

bool clusters_reweight(const struct bond_piece *piece, struct cluster_target *targets, size_t count,
                       struct cluster_table *table, struct error *error)
{
    count = choose_targets(piece, targets, count);
    if (count == 0)
        return true;
    struct histogram histogram = {0};
    const bool ok = fill_histogram(piece, targets, count, &histogram, error);
    if (ok)
        estimate_targets(&histogram, piece->field, targets, count, table);
    histogram_release(&histogram);
    return ok;
}

bool has_cluster_observables(const struct observable *observables, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (is_cluster_observable(&observables[i]))
            return true;
    return false;
}

struct cluster_table cluster_table_create(const struct observable *observables,
                                          size_t observable_count, size_t target_count)
{
    struct cluster_table table = {observable_count, .observables = observables};
    for (int field = 0; field < SPIN_FIELDS; field++) {
        table.values[field] = allocate(target_count * observable_count, sizeof(struct resampled));
        table.is_reached[field] = allocate(target_count, sizeof(bool));
    }
    return table;
}

void cluster_table_release(struct cluster_table *table)
{
    for (int field = 0; field < SPIN_FIELDS; field++) {
        free(table->values[field]);
        free(table->is_reached[field]);
    }
}

/* Symmetry makes the fields of a mean alike, so those that are reached speak for the rest. */
static struct resampled mean_over_fields(const struct cluster_table *table, size_t target,
                                         size_t index)
{
    const field_set fields = fields_of(table->observables[index].field);
    const struct resampled *terms[SPIN_FIELDS];
    size_t count = 0;
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++)
        if (fields >> field & 1 && table->is_reached[field][target])
            terms[count++] = &table->values[field][target * table->observable_count + index];
    const double share = 1 / (double)MAX(count, 1);
    return count > 0 ? resampled_sum(terms, (double[]){share, share, share}, count) : NO_RESAMPLED;
}

void cluster_table_read(const struct cluster_table *table, size_t target, struct resampled *values)
{
    for (size_t i = 0; i < table->observable_count; i++)
        if (is_cluster_observable(&table->observables[i]))
            values[i] = mean_over_fields(table, target, i);
}

static bool open_own(void *context, const void *run, struct series *out, struct error *error)
{
    (void)context;
    (void)error;
    *out = ((const struct run *)run)->series;
    return true;
}

bool clusters_reweight_run(const struct run *run, double tau, const struct system *target,
                           struct resampled *values, struct doubts *doubts, struct error *error)
{
    struct cluster_table table = cluster_table_create(run->observables, run->observable_count, 1);
    bool ok = true;
    for (enum field field = FIELD_SIGMA; ok && field <= FIELD_SIGMA_TAU; field++) {
        struct bond_run bonds = {run, run->system, run->layout, .tau = tau};
        const struct bond_piece piece = {field, &bonds, &bonds, {.open = open_own}};
        ok = bond_run_measure(&bonds, field, piece.source, error) &&
             (!bonds.is_usable ||
              clusters_reweight(&piece, &(struct cluster_target){0, *target}, 1, &table, error));
    }
    if (ok)
        cluster_table_read(&table, 0, values);
    cluster_table_release(&table);
    for (size_t i = 0; ok && i < run->observable_count; i++)
        if (is_cluster_observable(&run->observables[i]) &&
            observable_can_reweight(&run->observables[i], target) &&
            isnan(values[i].estimate.value))
            doubt_add(doubts, WARNING_POOR_OVERLAP,
                      "%s has no value at this temperature: clusters are reweighted in the number "
                      "of bonds, which reaches less far than the energy. Run nearer, or use a scan",
                      run->observables[i].name);
    return ok;
}
