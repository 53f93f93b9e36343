#include "schema/report/spins_report.h"

#include "engine/base/memory.h"
#include "engine/model/spins.h"
#include "schema/json/write.h"

/* A tree of JSON values would take a hundred bytes for each site, so rows are printed at once. */
static cJSON *rows_of(const uint8_t *bytes, uint32_t states, size_t first, size_t end, size_t width,
                      size_t stride)
{
    cJSON *rows = json_array();
    struct buffer row = {0};
    for (size_t start = first; start < end; start += width * stride) {
        row.size = 0;
        for (size_t x = 0; x < width; x += stride) {
            uint32_t state = spins_get(bytes, states, start + x);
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

cJSON *spins_json(const struct job_spec *spec, const struct chain_state *state,
                  struct spins_view view, struct error *error)
{
    const struct system *system = &spec->system;
    const struct lattice *lattice = system->geometry.lattice;
    const uint32_t layers = lattice && lattice->dimensions == 3 ? system->geometry.sides[2] : 1;
    if (view.layer >= layers) {
        error_set(error, ERROR_INVALID, "layer", "must be from 0 to %u", layers - 1);
        return NULL;
    }
    const size_t sites = system_sites(system) / (view.layer == ALL_LAYERS ? 1 : layers),
                 first = (size_t)MAX(view.layer, 0) * sites,
                 width = lattice ? (size_t)system->geometry.sides[0] * lattice->cell_sites : sites,
                 stride =
                     lattice ? (MAX(width, sites / width) - 1) / (size_t)view.max_width + 1 : 1;
    cJSON *json = json_object();
    json_put_count(json, "replica", (uint64_t)view.replica);
    json_put_count(json, "sweep", state->sweeps);
    json_put_count(json, "q", system->states[0]);
    json_put_count(json, "r", system->states[1]);
    json_put_count(json, "stride", stride);
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++)
        if (system->states[field] > 1)
            json_put(json, field_names[field],
                     rows_of(state->spins + spins_offset(system, field), system->states[field],
                             first, first + sites, width, stride));
    return json;
}
