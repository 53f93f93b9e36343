/* The table of a job's fields: how each is read, what it defaults to, and what it is
 * checked for. */
#include <inttypes.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/json/write.h"
#include "schema/spec/graph_spec.h"
#include "schema/spec/job_spec.h"

enum { DEFAULT_KEEP_SERIES = 20000000 };

/* `value` is NULL for a field that was left out. */
#define READER(field) \
    static bool read_##field(const cJSON *value, struct job_spec *spec, struct error *error)

READER(name)
{
    return !value || json_read_text(value, spec->name, sizeof spec->name, error);
}

READER(lattice)
{
    return lattice_read(value, &spec->system.geometry.lattice, error);
}

READER(model)
{
    if (!model_spec_read(value, spec->system.geometry.lattice, &spec->model, error))
        return false;
    model_spec_apply(&spec->model, &spec->system);
    return true;
}

READER(graph)
{
    if (!value)
        return true;
    spec->system.graph = spec->graph = graph_read(value, &spec->model, error);
    return spec->graph != NULL;
}

READER(aspect)
{
    spec->system.geometry = geometry_of(spec->system.geometry.lattice, MIN_SIZE);
    return aspect_read(value, &spec->system.geometry, error);
}

READER(size)
{
    return size_read(value, &spec->system.geometry, error);
}

READER(boundary)
{
    return boundary_read(value, &spec->system.geometry, error) &&
           boundary_check(&spec->system, error);
}

READER(disorder)
{
    if (!value)
        return true;
    if (!disorder_spec_read(value, &spec->model, &spec->system, &spec->disorder, error))
        return false;
    spec->replicas = spec->disorder.samples;
    spec->keep_series = DEFAULT_SAMPLE_SERIES;
    return true;
}

READER(algorithm)
{
    /* The last name is another for embedding, which on one field is the textbook's algorithm. */
    const char *names[MAX_ALGORITHMS + 1];
    for (size_t i = 0; i < algorithm_count; i++)
        names[i] = algorithms[i]->name;
    names[algorithm_count] = "swendsen-wang";
    size_t index = 0;
    if (value && !json_read_choice(value, NAMES(names, algorithm_count + 1), &index, error))
        return false;
    spec->algorithm = index < algorithm_count ? algorithms[index] : &embedding_algorithm;
    spec->abilities = abilities_of(&spec->system, spec->algorithm, NULL);
    return true;
}

static bool judge_algorithm(const struct job_spec *spec, struct error *error)
{
    return abilities_require(&spec->abilities, CAN_RUN, error) &&
           (!spec->algorithm->check || spec->algorithm->check(&spec->system, error));
}

READER(sweeps)
{
    return json_read_integer(value, 1, MAX_SWEEPS, &spec->sweeps, error);
}

READER(thermalization)
{
    const int64_t least = (int64_t)spec->algorithm->min_thermalization;
    /* Learning weights takes some tens of round trips, and measuring with them hundreds. */
    spec->thermalization = spec->abilities.averaging == OVER_WEIGHTS
                               ? MAX(spec->sweeps / 4, 10 * least)
                               : MAX(spec->sweeps / 10, least);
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
    bool ok = !value || json_read_choice(value, NAMES(start_names, START_COUNT), &index, error);
    spec->start = (enum start)index;
    return ok && (spec->start != START_MIXED ||
                  abilities_require(&spec->abilities, CAN_MIX_STARTS, error));
}

READER(seed)
{
    return !value || seed_read(value, &spec->seed, error);
}

READER(stream)
{
    int64_t stream = spec->stream;
    bool ok = !value || json_read_integer(value, FIRST_STREAM, NEWEST_STREAM, &stream, error);
    spec->stream = (uint32_t)stream;
    return ok;
}

READER(replicas)
{
    if (!can(&spec->abilities, CAN_HAVE_REPLICAS))
        return !value || cJSON_GetNumberValue(value) == 1 ||
               abilities_require(&spec->abilities, CAN_HAVE_REPLICAS, error);
    spec->replicas = spec->start == START_MIXED ? 2 : 1;
    return !value || json_read_integer(value, 1, MAX_REPLICAS, &spec->replicas, error);
}

static bool judge_replicas(const struct job_spec *spec, struct error *error)
{
    return spec->start != START_MIXED || spec->replicas > 1 ||
           FAIL(error, ERROR_INVALID,
                "must be at least 2 for a mixed start, in which they alternate between ordered and "
                "random");
}

READER(threads)
{
    return !value || json_read_integer(value, 1, MAX_THREADS, &spec->threads, error);
}

READER(keep_series)
{
    return !value || json_read_integer(value, 0, JSON_MAX_INTEGER, &spec->keep_series, error);
}

static bool judge_keep_series(const struct job_spec *spec, struct error *error)
{
    return spec->keep_series > 0 ||
           abilities_require(&spec->abilities, CAN_DO_WITHOUT_SERIES, error);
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

READER(target)
{
    return !value || target_spec_read(value, &spec->target, error);
}

static const struct {
    const char *name;
    bool (*read)(const cJSON *value, struct job_spec *spec, struct error *error);

    /* Whether a value that can be read also makes sense; NULL if all do. Every limit that
     * depends on two fields belongs here, since a change may move one of them. */
    bool (*judge)(const struct job_spec *spec, struct error *error);

    bool needs_lattice; /* a job on a graph may not have it */
} fields[JOB_FIELD_COUNT] = {
    [JOB_NAME] = {"name", .read = read_name},
    [JOB_LATTICE] = {"lattice", .read = read_lattice, .needs_lattice = true},
    [JOB_MODEL] = {"model", .read = read_model},
    [JOB_GRAPH] = {"graph", .read = read_graph},
    [JOB_ASPECT] = {"aspect", .read = read_aspect, .needs_lattice = true},
    [JOB_SIZE] = {"size", .read = read_size, .needs_lattice = true},
    [JOB_BOUNDARY] = {"boundary", .read = read_boundary, .needs_lattice = true},
    [JOB_DISORDER] = {"disorder", .read = read_disorder, .needs_lattice = true},
    [JOB_ALGORITHM] = {"algorithm", .read = read_algorithm, .judge = judge_algorithm},
    [JOB_SWEEPS] = {"sweeps", .read = read_sweeps},
    [JOB_THERMALIZATION] = {"thermalization", .read = read_thermalization},
    [JOB_START] = {"start", .read = read_start},
    [JOB_SEED] = {"seed", .read = read_seed},
    [JOB_STREAM] = {"stream", .read = read_stream},
    [JOB_REPLICAS] = {"replicas", .read = read_replicas, .judge = judge_replicas},
    [JOB_THREADS] = {"threads", .read = read_threads},
    [JOB_KEEP_SERIES] = {"keep_series", .read = read_keep_series, .judge = judge_keep_series},
    [JOB_MEASURE] = {"measure", .read = measure_read, .judge = measure_judge},
    [JOB_SNAPSHOTS] = {"snapshots", .read = snapshots_read, .judge = snapshots_judge},
    [JOB_PRIORITY] = {"priority", .read = read_priority},
    [JOB_BACKEND] = {"backend", .read = read_backend},
    [JOB_TARGET] = {"target", .read = read_target},
};

struct names job_field_names(void)
{
    return NAMES_IN(fields, JOB_FIELD_COUNT);
}

bool job_spec_judge(const struct job_spec *spec, struct error *error)
{
    for (enum job_field field = 0; field < JOB_FIELD_COUNT; field++)
        if (fields[field].judge && !fields[field].judge(spec, error))
            return WITHIN(error, "%s", fields[field].name);
    return true;
}

static bool read_field(const cJSON *const values[JOB_FIELD_COUNT], enum job_field field,
                       struct spec_rules rules, struct job_spec *spec, struct error *error)
{
    if (fields[field].needs_lattice && values[JOB_GRAPH])
        return !values[field] || FAIL(error, ERROR_INVALID, "cannot be combined with graph");
    return fields[field].read(values[field], spec, error) &&
           (rules.stored || !fields[field].judge || fields[field].judge(spec, error));
}

bool job_spec_read_fields(const cJSON *const values[JOB_FIELD_COUNT], struct spec_rules rules,
                          struct job_spec *out, enum job_field *culprit, struct error *error)
{
    *out = (struct job_spec){.seed = rules.seed,
                             .stream = rules.stored ? FIRST_STREAM : NEWEST_STREAM,
                             .threads = 1,
                             .keep_series = DEFAULT_KEEP_SERIES};
    for (*culprit = 0; *culprit < JOB_FIELD_COUNT; ++*culprit) {
        if (!read_field(values, *culprit, rules, out, error)) {
            job_spec_release(out);
            return false;
        }
    }
    if (out->graph && !rules.stored) {
        struct buffer text = {0};
        json_print(values[JOB_GRAPH], &text);
        out->graph_text = text.bytes;
    }
    struct layout_request request = {&out->system, out->algorithm->channels, .stream = out->stream};
    memcpy(request.measures, out->measures, sizeof request.measures);
    out->layout = layout_of(&request);
    out->abilities = abilities_of(&out->system, out->algorithm, &out->layout);
    return true;
}
