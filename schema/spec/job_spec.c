#include "schema/spec/job_spec.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "engine/base/memory.h"
#include "schema/json/parse.h"
#include "schema/json/write.h"
#include "schema/spec/graph_spec.h"

const char *const backend_names[BACKEND_COUNT] = {"local", "slurm"};
static const char *const start_names[] = {"random", "ordered"};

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

/* `value` is NULL for a field that was left out. */
#define READER(field) \
    static bool read_##field(const cJSON *value, struct job_spec *spec, struct error *error)

READER(name)
{
    return !value || json_read_text(value, spec->name, sizeof spec->name, error);
}

READER(model)
{
    if (!model_spec_read(value, &spec->model, error))
        return false;
    spec->system.couplings = spec->model.couplings;
    memcpy(spec->system.states, spec->model.states, sizeof spec->system.states);
    return true;
}

READER(graph)
{
    if (!value)
        return true;
    spec->system.graph = spec->graph = graph_read(value, spec->model.couplings, error);
    if (!spec->graph)
        return false;
    struct buffer text = {0};
    json_print(value, &text);
    spec->graph_text = text.bytes;
    return true;
}

READER(lattice)
{
    if (spec->graph)
        return !value || FAIL(error, ERROR_INVALID, "cannot be combined with graph");
    size_t index = LATTICE_SQUARE;
    if (value && !json_read_choice(value, NAMES_IN(lattices, LATTICE_COUNT), &index, error))
        return false;
    spec->system.lattice = &lattices[index];
    return true;
}

READER(size)
{
    if (spec->graph)
        return !value || FAIL(error, ERROR_INVALID, "cannot be combined with graph");
    int64_t size;
    if (!json_read_integer(value, 2, spec->system.lattice->max_size, &size, error))
        return false;
    spec->system.size = (uint32_t)size;
    return true;
}

READER(algorithm)
{
    const char *names[MAX_ALGORITHMS];
    for (size_t i = 0; i < algorithm_count; i++)
        names[i] = algorithms[i]->name;
    size_t index = 0;
    if (value && !json_read_choice(value, NAMES(names, algorithm_count), &index, error))
        return false;
    spec->algorithm = algorithms[index];
    return !spec->algorithm->check || spec->algorithm->check(&spec->system, error);
}

READER(sweeps)
{
    return json_read_integer(value, 1, MAX_SWEEPS, &spec->sweeps, error);
}

READER(thermalization)
{
    const int64_t least = (int64_t)spec->algorithm->min_thermalization;
    spec->thermalization = MAX(spec->sweeps / 10, least);
    if (value && !json_read_integer(value, 0, MAX_SWEEPS, &spec->thermalization, error))
        return false;
    return spec->thermalization >= least ||
           FAIL(error, ERROR_INVALID,
                "must be at least %" PRId64 " for %s, which tunes itself then", least,
                spec->algorithm->name);
}

READER(start)
{
    size_t index = 0;
    bool ok = !value || json_read_choice(value, NAMES(start_names, 2), &index, error);
    spec->ordered_start = index == 1;
    return ok;
}

READER(seed)
{
    return !value || seed_read(value, &spec->seed, error);
}

READER(replicas)
{
    return !value || json_read_integer(value, 1, MAX_REPLICAS, &spec->replicas, error);
}

READER(threads)
{
    return !value || json_read_integer(value, 1, MAX_THREADS, &spec->threads, error);
}

READER(keep_series)
{
    return !value || json_read_integer(value, 0, JSON_MAX_INTEGER, &spec->keep_series, error);
}

READER(priority)
{
    return !value || json_read_integer(value, -MAX_PRIORITY, MAX_PRIORITY, &spec->priority, error);
}

READER(backend)
{
    size_t index = BACKEND_LOCAL;
    bool ok = !value || json_read_choice(value, NAMES(backend_names, BACKEND_COUNT), &index, error);
    spec->backend = (enum backend)index;
    return ok;
}

static const struct {
    const char *name;
    bool (*read)(const cJSON *value, struct job_spec *spec, struct error *error);
} fields[JOB_FIELD_COUNT] = {
    [JOB_NAME] = {"name", read_name},
    [JOB_MODEL] = {"model", read_model},
    [JOB_GRAPH] = {"graph", read_graph},
    [JOB_LATTICE] = {"lattice", read_lattice},
    [JOB_SIZE] = {"size", read_size},
    [JOB_ALGORITHM] = {"algorithm", read_algorithm},
    [JOB_SWEEPS] = {"sweeps", read_sweeps},
    [JOB_THERMALIZATION] = {"thermalization", read_thermalization},
    [JOB_START] = {"start", read_start},
    [JOB_SEED] = {"seed", read_seed},
    [JOB_REPLICAS] = {"replicas", read_replicas},
    [JOB_THREADS] = {"threads", read_threads},
    [JOB_KEEP_SERIES] = {"keep_series", read_keep_series},
    [JOB_PRIORITY] = {"priority", read_priority},
    [JOB_BACKEND] = {"backend", read_backend},
};

struct names job_field_names(void)
{
    return NAMES_IN(fields, JOB_FIELD_COUNT);
}

bool job_spec_read_fields(const cJSON *const values[JOB_FIELD_COUNT], uint64_t seed,
                          struct job_spec *out, enum job_field *culprit, struct error *error)
{
    *out = (struct job_spec){.seed = seed, .replicas = 1, .threads = 1, .keep_series = 20000000};
    for (*culprit = 0; *culprit < JOB_FIELD_COUNT; ++*culprit) {
        if (!fields[*culprit].read(values[*culprit], out, error)) {
            job_spec_release(out);
            return false;
        }
    }
    return true;
}

bool job_spec_read(const cJSON *json, uint64_t seed, struct job_spec *out, struct error *error)
{
    const cJSON *values[JOB_FIELD_COUNT];
    enum job_field culprit;
    return json_bind(json, job_field_names(), values, error) &&
           (job_spec_read_fields(values, seed, out, &culprit, error) ||
            WITHIN(error, "%s", fields[culprit].name));
}

bool job_spec_read_stored(const char *text, const char *graph, struct job_spec *out,
                          struct error *error)
{
    cJSON *json = json_parse_stored(text, "the job's spec", error);
    cJSON *bonds = json && graph ? json_parse_stored(graph, "the job's graph", error) : NULL;
    if (bonds)
        json_put(json, "graph", bonds);
    bool ok = json && (bonds || !graph) && job_spec_read(json, 0, out, error);
    cJSON_Delete(json);
    if (!ok)
        error->kind = ERROR_DAMAGED;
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
    if (spec->system.lattice) {
        json_put_string(json, "lattice", spec->system.lattice->name);
        json_put_count(json, "size", spec->system.size);
    }
    json_put_string(json, "algorithm", spec->algorithm->name);
    json_put_number(json, "sweeps", (double)spec->sweeps);
    json_put_number(json, "thermalization", (double)spec->thermalization);
    json_put_string(json, "start", start_names[spec->ordered_start]);
    seed_put(json, spec->seed);
    json_put_number(json, "replicas", (double)spec->replicas);
    json_put_number(json, "threads", (double)spec->threads);
    json_put_number(json, "keep_series", (double)spec->keep_series);
    json_put_number(json, "priority", (double)spec->priority);
    json_put_string(json, "backend", backend_names[spec->backend]);
    return json;
}

uint64_t job_spec_identity(const struct job_spec *spec)
{
    struct buffer text = {0};
    cJSON *model = model_spec_json(&spec->model);
    json_print(model, &text);
    cJSON_Delete(model);
    buffer_printf(&text, " %s %u %s", spec->system.lattice ? spec->system.lattice->name : "graph",
                  spec->system.size, spec->algorithm->name);
    uint64_t hash = XXH3_64bits(text.bytes, text.size);
    buffer_release(&text);
    return hash;
}

struct chain_setup job_spec_chain(const struct job_spec *spec, uint32_t replica)
{
    return (struct chain_setup){.system = spec->system,
                                .algorithm = spec->algorithm,
                                .seed = spec->seed,
                                .replica = replica,
                                .thermalization = (uint64_t)spec->thermalization,
                                .ordered_start = spec->ordered_start,
                                .threads = (uint32_t)spec->threads};
}

uint64_t job_spec_kept(const struct job_spec *spec, uint32_t replica, uint64_t measured)
{
    int64_t share =
        spec->keep_series / spec->replicas + (replica < spec->keep_series % spec->replicas);
    return MIN(measured, (uint64_t)share);
}

uint64_t job_spec_end(const struct job_spec *spec)
{
    return (uint64_t)(spec->thermalization + spec->sweeps);
}

uint64_t job_spec_measured(const struct job_spec *spec, uint64_t sweeps)
{
    return sweeps - MIN(sweeps, (uint64_t)spec->thermalization);
}
