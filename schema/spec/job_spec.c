#include "schema/spec/job_spec.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/json/parse.h"
#include "schema/json/write.h"
#include "schema/spec/graph_spec.h"

const char *const backend_names[BACKEND_COUNT] = {"local", "slurm"};
const char *const start_names[START_COUNT] = {"random", "ordered", "mixed"};

bool seed_read(const cJSON *json, uint64_t *seed, struct error *error)
{
    const char *digits = cJSON_GetStringValue(json);
    int64_t small;
    if (digits && *digits && strspn(digits, "0123456789") == strlen(digits)) {
        errno = 0;
        *seed = strtoull(digits, NULL, 10);
        if (errno == 0)
            return true;
    } else if (json_read_integer(json, 0, JSON_MAX_INTEGER, &small, error)) {
        *seed = (uint64_t)small;
        return true;
    }
    json_reject(json, "an integer from 0 to 2^53 - 1, or a decimal string up to 2^64 - 1", error);
    return false;
}

void seed_put(cJSON *object, uint64_t seed)
{
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, seed);
    if (seed <= JSON_MAX_INTEGER)
        json_put_count(object, "seed", seed);
    else
        json_put_string(object, "seed", digits);
}

static bool read_object(const cJSON *json, struct spec_rules rules, struct job_spec *out,
                        struct error *error)
{
    const cJSON *values[JOB_FIELD_COUNT];
    enum job_field culprit;
    return json_bind(json, job_field_names(), values, error) &&
           (job_spec_read_fields(values, rules, out, &culprit, error) ||
            WITHIN(error, "%s", names_at(job_field_names(), culprit)));
}

bool job_spec_read(const cJSON *json, uint64_t seed, struct job_spec *out, struct error *error)
{
    return read_object(json, (struct spec_rules){.seed = seed}, out, error);
}

bool job_spec_read_stored(const char *text, const char *graph, struct job_spec *out,
                          struct error *error)
{
    cJSON *json = json_parse_stored(text, "the job's spec", error);
    if (json && graph)
        json_put(json, "graph", cJSON_CreateRaw(graph));
    const bool ok = json && read_object(json, (struct spec_rules){.stored = true}, out, error);
    cJSON_Delete(json);
    if (!ok)
        error->kind = ERROR_DAMAGED;
    else if (graph)
        out->graph_text = must(strdup(graph));
    return ok;
}

void job_spec_release(struct job_spec *spec)
{
    graph_destroy(spec->graph);
    free(spec->graph_text);
    spec->system.graph = spec->graph = NULL;
    spec->graph_text = NULL;
}

cJSON *job_spec_json(const struct job_spec *spec)
{
    cJSON *json = json_object();
    json_put_string(json, "name", spec->name);
    json_put(json, "model", model_spec_json(&spec->model));
    if (spec->system.geometry.lattice)
        geometry_put(json, &spec->system.geometry);
    if (system_is_disordered(&spec->system))
        json_put(json, "disorder", disorder_spec_json(&spec->disorder));
    json_put_string(json, "algorithm", spec->algorithm->name);
    json_put_number(json, "sweeps", (double)spec->sweeps);
    json_put_number(json, "thermalization", (double)spec->thermalization);
    json_put_string(json, "start", start_names[spec->start]);
    seed_put(json, spec->seed);
    json_put_count(json, "stream", spec->stream);
    json_put_number(json, "replicas",
                    system_is_disordered(&spec->system) ? 1 : (double)spec->replicas);
    json_put_number(json, "threads", (double)spec->threads);
    json_put_number(json, "keep_series", (double)spec->keep_series);
    measure_put(json, spec);
    json_put_number(json, "priority", (double)spec->priority);
    json_put_string(json, "backend", backend_names[spec->backend]);
    return json;
}
