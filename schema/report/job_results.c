#include "schema/report/job_results.h"

#include <inttypes.h>
#include <stdio.h>
#include <xxhash.h>

#include "engine/base/memory.h"
#include "engine/model/spins.h"
#include "schema/binary/envelope.h"
#include "schema/report/common.h"

static void put_state_hash(cJSON *json, const uint64_t *spin_hashes, size_t count)
{
    struct buffer all = {0};
    for (size_t replica = 0; replica < count; replica++)
        put_u64(&all, spin_hashes[replica]);
    char digits[17];
    snprintf(digits, sizeof digits, "%016" PRIx64, XXH3_64bits(all.bytes, all.size));
    json_put_string(json, "state_hash", digits);
    buffer_release(&all);
}

cJSON *job_results_json(const struct job_spec *spec, const struct results *results,
                        const uint64_t *spin_hashes)
{
    cJSON *json = json_object();
    json_put_bool(json, "final", results->sweeps == (uint64_t)(spec->sweeps * spec->replicas));
    json_put_count(json, "sweeps", results->sweeps);
    json_put_count(json, "series_sweeps", results->series_sweeps);
    put_state_hash(json, spin_hashes, (size_t)spec->replicas);
    report_system(json_put_object(json, "model"), &spec->system);

    cJSON *observables = json_put_object(json, "observables");
    for (const struct result *item = results->items; item < results->items + results->count;
         item++) {
        cJSON *observable = json_put_estimate(observables, item->observable.name, item->estimate);
        if (item->observable.has_series)
            report_tau_int(observable, &item->tau_int);
        if (item->observable.quantity->family == PER_BOND_COUNT)
            json_put_estimate(observable, "tau_int_lower_bound", item->lower_bound);
    }
    json_put_estimate(observables, "li_sokal_ratio", results->li_sokal_ratio);

    cJSON *dynamics = json_put_object(json, "dynamics");
    json_put_string(dynamics, "observable", results->leading.name);
    json_put_number(dynamics, "time_unit", results->time_unit);
    report_tau_int(dynamics, &results->tau_int);
    report_tau_exp(dynamics, &results->tau_exp, false);

    report_warnings(json, &results->warnings);
    cJSON *provenance = json_put_object(json, "provenance");
    json_put_string(provenance, "version", ASHKIND_VERSION);
    json_put_count(provenance, "stream", STREAM_VERSION);
    seed_put(provenance, spec->seed);
    return json;
}

cJSON *correlation_json(const char *observable, const struct correlation *correlation)
{
    cJSON *json = json_object();
    json_put_string(json, "observable", observable);
    json_put_count(json, "series_sweeps", correlation->series_sweeps);
    json_put_number(json, "time_unit", correlation->time_unit);
    cJSON *rho = json_put_array(json, "rho"), *errors = json_put_array(json, "rho_error");
    for (size_t lag = 0; lag < correlation->count; lag++) {
        json_put_number(rho, NULL, correlation->rho[lag]);
        json_put_number(errors, NULL, correlation->rho_error[lag]);
    }
    report_tau_int(json, &correlation->tau_int);
    report_tau_exp(json, &correlation->tau_exp, true);
    report_warnings(json, &correlation->warnings);
    return json;
}

/* A tree of JSON values would take a hundred bytes for each site, so rows are printed at once. */
static cJSON *rows_of(const uint8_t *bytes, uint32_t states, size_t sites, size_t width,
                      size_t stride)
{
    cJSON *rows = json_array();
    struct buffer row = {0};
    for (size_t start = 0; start < sites; start += width * stride) {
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

cJSON *spins_json(const struct job_spec *spec, uint32_t replica, const struct chain_state *state,
                  uint32_t max_width)
{
    const struct system *system = &spec->system;
    const size_t sites = system_sites(system);
    const size_t width =
        system->lattice ? (size_t)system->size * system->lattice->cell_sites : sites;
    const size_t stride = system->lattice ? (MAX(width, sites / width) - 1) / max_width + 1 : 1;
    cJSON *json = json_object();
    json_put_count(json, "replica", replica);
    json_put_count(json, "sweep", state->sweeps);
    json_put_count(json, "q", system->states[0]);
    json_put_count(json, "r", system->states[1]);
    json_put_count(json, "stride", stride);
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++)
        if (system->states[field] > 1)
            json_put(json, field_names[field],
                     rows_of(state->spins + spins_offset(system, field), system->states[field],
                             sites, width, stride));
    return json;
}
