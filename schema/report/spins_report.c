#include "schema/report/spins_report.h"

#include "engine/base/memory.h"
#include "engine/model/spins.h"
#include "schema/json/write.h"

/* The sites to show: some rows of some columns. */
struct window {
    size_t first;
    size_t rows, row_step;
    size_t columns, column_step;
    size_t stride; /* only every so many rows and columns are given */
};

static struct window window_of(const struct system *system, struct spins_view view)
{
    const struct geometry *geometry = &system->geometry;
    if (!geometry->lattice)
        return (struct window){0, 1, 0, system_sites(system), 1, 1};
    const size_t sides[MAX_DIMENSIONS] = {(size_t)geometry->sides[0] *
                                              geometry->lattice->cell_sites,
                                          geometry->sides[1], geometry->sides[2]};
    const size_t steps[MAX_DIMENSIONS] = {1, sides[0], sides[0] * sides[1]};
    const size_t across = view.axis == 0 ? 1 : 0, down = view.axis == 2 ? 1 : 2;
    struct window window = {(size_t)MAX(view.layer, 0) * steps[view.axis],
                            view.layer == ALL_LAYERS ? sides[1] * sides[2] : sides[down],
                            steps[down],
                            sides[across],
                            steps[across],
                            1};
    window.stride = howmany(MAX(window.columns, window.rows), (size_t)view.max_width);
    return window;
}

/* A tree of JSON values would take a hundred bytes for each site, so rows are printed at once. */
static cJSON *rows_of(const uint8_t *bytes, uint32_t states, struct window window)
{
    cJSON *rows = json_array();
    struct buffer row = {0};
    for (size_t y = 0; y < window.rows; y += window.stride) {
        row.size = 0;
        for (size_t x = 0; x < window.columns; x += window.stride) {
            const uint32_t state = spins_get(
                bytes, states, window.first + y * window.row_step + x * window.column_step);
            buffer_add(&row, x == 0 ? "[" : ",");
            if (states == 2)
                buffer_add(&row, state ? "-1" : "1");
            else
                buffer_add_number(&row, state);
        }
        buffer_add(&row, "]");
        json_put(rows, NULL, cJSON_CreateRaw(row.bytes));
    }
    buffer_release(&row);
    return rows;
}

static bool check_view(const struct geometry *geometry, struct spins_view view, struct error *error)
{
    const bool has_layers = geometry->lattice && geometry->lattice->dimensions == 3;
    const uint32_t layers = has_layers ? geometry->sides[view.axis] : 1;
    if (view.axis != 2 && (!has_layers || view.layer == ALL_LAYERS))
        return FAIL_FIELD(error, "axis", "x and y need a cubic lattice, and a layer");
    return view.layer < layers || FAIL_FIELD(error, "layer", "must be from 0 to %u", layers - 1);
}

cJSON *spins_json(const struct job_spec *spec, uint64_t sweeps, const uint8_t *spins,
                  struct spins_view view, struct error *error)
{
    const struct system *system = &spec->system;
    if (!check_view(&system->geometry, view, error))
        return NULL;
    const struct window window = window_of(system, view);
    cJSON *json = json_object();
    json_put_count(json, "replica", (uint64_t)view.replica);
    json_put_count(json, "sweep", sweeps);
    json_put_count(json, "q", system->states[0]);
    json_put_count(json, "r", system->states[1]);
    json_put_count(json, "stride", window.stride);
    if (spec->snapshots.count > 0)
        json_put_count(json, "snapshots",
                       snapshots_taken(spec->snapshots, job_spec_measured(spec, sweeps)));
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++)
        if (system->states[field] > 1)
            json_put(json, field_names[field],
                     rows_of(spins + spins_offset(system, field), system->states[field], window));
    return json;
}
