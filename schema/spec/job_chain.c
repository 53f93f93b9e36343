/* What a spec implies for its chains and their records. */
#include "schema/spec/job_spec.h"

#include <xxhash.h>

#include "engine/base/memory.h"
#include "schema/json/write.h"

uint64_t job_spec_identity(const struct job_spec *spec)
{
    struct buffer text = {0};
    cJSON *model = model_spec_json(&spec->model);
    json_print(model, &text);
    cJSON_Delete(model);
    buffer_printf(&text, " %s %u %s",
                  spec->system.geometry.lattice ? spec->system.geometry.lattice->name : "graph",
                  spec->system.geometry.size, spec->algorithm->name);
    if (spec->system.geometry.lattice)
        geometry_add_shape(&text, &spec->system.geometry);
    if (system_is_disordered(&spec->system)) {
        cJSON *disorder = disorder_spec_identity(&spec->disorder);
        json_print(disorder, &text);
        cJSON_Delete(disorder);
    }
    uint64_t hash = XXH3_64bits(text.bytes, text.size);
    buffer_release(&text);
    return hash;
}

struct chain_setup job_spec_chain(const struct job_spec *spec, uint32_t replica)
{
    return (struct chain_setup){.system = spec->system,
                                .algorithm = spec->algorithm,
                                .stream = spec->stream,
                                .layout = spec->layout,
                                .seed = spec->seed,
                                .replica = replica,
                                .thermalization = (uint64_t)spec->thermalization,
                                .ordered_start = spec->start == START_ORDERED ||
                                                 (spec->start == START_MIXED && replica % 2 == 0),
                                .threads = (uint32_t)spec->threads};
}

uint64_t job_spec_kept(const struct job_spec *spec, uint32_t replica, uint64_t measured)
{
    /* A share of a total would change when samples are added. */
    if (system_is_disordered(&spec->system))
        return replica % spec->disorder.series_every == 0
                   ? MIN(measured, (uint64_t)spec->keep_series)
                   : 0;
    int64_t share =
        spec->keep_series / spec->replicas + (replica < spec->keep_series % spec->replicas);
    return MIN(measured / algorithm_measuring_interval(spec->algorithm, &spec->system),
               (uint64_t)share);
}

uint64_t job_spec_end(const struct job_spec *spec)
{
    return (uint64_t)(spec->thermalization + spec->sweeps);
}

uint64_t job_spec_measured(const struct job_spec *spec, uint64_t sweeps)
{
    return sweeps - MIN(sweeps, (uint64_t)spec->thermalization);
}
