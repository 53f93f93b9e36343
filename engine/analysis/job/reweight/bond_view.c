#include "engine/analysis/job/reweight/bond_view.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/measure/census.h"

enum { PIECE = 1024, COUNTS = SPIN_FIELDS };

/* A smaller v is the rounding of a coupling that is 0. */
#define LEAST_ODDS 1e-12

/* The channels that a view carries along. To it they depend on its "spins" alone. */
static const struct extra *const carried[] = {&cluster_sizes_extra, &wrapping_extra};
static const struct extra stand_ins[LENGTH(carried)] = {{.name = "sizes"}, {.name = "wrapping"}};

struct bond_weights bond_weights_of(const struct system *system, enum field field)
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

bool bond_view_exists(const struct layout *layout, enum field field)
{
    const struct placed_extra *bonds = layout_find(layout, &cluster_bonds_extra);
    return bonds && bonds->fields >> field & 1;
}

static bool read_rows(void *context, size_t replica, uint64_t start, size_t count,
                      double *const *columns, struct error *error)
{
    const struct bond_view *view = context;
    for (size_t done = 0; done < count; done += PIECE) {
        const size_t piece = MIN(PIECE, count - done);
        if (!view->source.read(view->source.context, replica, start + done, piece, view->buffer,
                               error))
            return false;
        for (size_t i = 0; i < view->series.column_count; i++) {
            if (view->source_columns[i] == NO_COLUMN)
                memset(columns[i] + done, 0, piece * sizeof(double));
            else
                memcpy(columns[i] + done, view->buffer[view->source_columns[i]],
                       piece * sizeof(double));
        }
    }
    return true;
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

void bond_view_open(struct bond_view *view, const struct series *source,
                    const struct layout *layout, enum field field)
{
    *view = (struct bond_view){.layout.stored = CHANNELS_OF(CHANNEL_ENERGY),
                               .source = *source,
                               .source_columns =
                                   allocate(COUNTS + layout->series_extras, sizeof(size_t)),
                               .buffer = series_columns_create(source->column_count, PIECE)};
    size_t *next = take_columns(layout, layout_find(layout, &cluster_bonds_extra), field, COUNTS,
                                view->source_columns);
    for (size_t i = 0; i < LENGTH(carried); i++) {
        const struct placed_extra *placed = layout_find(layout, carried[i]);
        if (!placed)
            continue;
        layout_add(&view->layout, &stand_ins[i], placed->width, 1U << FIELD_SIGMA);
        next = take_columns(layout, placed, field, placed->width, next);
    }
    view->series = (struct series){view->layout.column_count, source->replica_count,
                                   source->lengths, read_rows, view};
}

void bond_view_close(struct bond_view *view)
{
    free(view->source_columns);
    free(view->buffer);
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

bool bond_view_spread(const struct bond_view *view, const struct bond_weights *weights,
                      struct energy_spread *out, struct error *error)
{
    struct moments moments = {0};
    const bool ok = series_walk(&view->series, PIECE, add_counts, &moments, error);
    *out = energy_spread_of(&weights->stand_in, &view->layout, &moments);
    return ok;
}

struct resampled bond_view_estimate(const struct ensemble *ensemble,
                                    const struct observable *observable)
{
    struct observable own = *observable;
    own.field = FIELD_SIGMA;
    for (size_t i = 0; i < LENGTH(carried); i++)
        if (observable->placed.extra == carried[i])
            own.placed = *layout_find(&ensemble->histogram->layout, &stand_ins[i]);
    return ensemble_estimate(ensemble, &own);
}
