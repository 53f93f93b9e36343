#include "schema/spec/study_spec.h"

#include <stdlib.h>
#include <string.h>

#include "engine/analysis/study/catalogue.h"
#include "engine/base/memory.h"
#include "schema/json/write.h"
#include "schema/spec/graph_spec.h"
#include "schema/spec/scan_spec.h"

/* A study takes every job field, and these. */
enum { MODELS = JOB_FIELD_COUNT, SIZES, ALGORITHMS, SCAN, JOBS, MEMBER_COUNT };
static const char *const own_names[] = {"models", "sizes", "algorithms", "scan", "jobs"};

/* The job fields that may be given as lists, outermost first. */
enum { AXIS_COUNT = 3 };
static const struct axis {
    int list;
    enum job_field field;
} axes[AXIS_COUNT] = {{MODELS, JOB_MODEL}, {ALGORITHMS, JOB_ALGORITHM}, {SIZES, JOB_SIZE}};

struct reader {
    const char *names[MEMBER_COUNT];
    const cJSON *given[MEMBER_COUNT];
    struct spec_rules rules;
    uint64_t *identities; /* of each job so far */
    struct study_size size;
    struct study_spec *study;
};

uint64_t study_job_seed(uint64_t seed, uint64_t identity, uint32_t repeats)
{
    const struct stream stream = {.seed = seed, .replica = repeats};
    return stream_block(&stream, STREAM_SEEDS, identity).word[0] >> 11;
}

/* Counts the job just read into the study, and derives its seed unless it has its own. */
static bool admit(struct reader *reader, bool has_seed, struct error *error)
{
    const size_t index = reader->study->job_count++;
    struct job_spec *job = &reader->study->jobs[index];
    reader->identities[index] = job_spec_identity(job);
    uint32_t repeats = 0;
    for (size_t i = 0; i < index; i++)
        repeats += reader->identities[i] == reader->identities[index];
    if (!has_seed)
        job->seed = study_job_seed(reader->rules.seed, reader->identities[index], repeats);
    return reader->rules.stored || study_size_add(&reader->size, job, error);
}

static void make_room(struct reader *reader, size_t jobs)
{
    reader->study->jobs = allocate(jobs, sizeof(struct job_spec));
    reader->identities = allocate(jobs, sizeof(uint64_t));
}

/* The study's own job fields are the defaults of a listed job. */
static bool read_listed_job(struct reader *reader, const cJSON *json, cJSON *list,
                            struct error *error)
{
    const size_t index = reader->study->job_count;
    const cJSON *own[JOB_FIELD_COUNT], *values[JOB_FIELD_COUNT];
    if (!json_bind(json, job_field_names(), own, error))
        return WITHIN(error, "jobs[%zu]", index);
    for (int field = 0; field < JOB_FIELD_COUNT; field++)
        values[field] = own[field] || field == JOB_SEED ? own[field] : reader->given[field];
    enum job_field culprit;
    struct job_spec *job = &reader->study->jobs[index];
    if (!job_spec_read_fields(values, reader->rules, job, &culprit, error)) {
        error_nest(error, "%s", reader->names[culprit]);
        return values[culprit] && !own[culprit] ? false : WITHIN(error, "jobs[%zu]", index);
    }
    if (!admit(reader, own[JOB_SEED] != NULL, error))
        return false;
    cJSON *complete = json_put(list, NULL, job_spec_json(job));
    if (job->graph)
        graph_put(complete, values[JOB_GRAPH]);
    return true;
}

static bool read_list(struct reader *reader, struct error *error)
{
    for (int member = MODELS; member < JOBS; member++)
        if (reader->given[member])
            return FAIL_FIELD(error, reader->names[member], "cannot be combined with jobs");
    size_t count;
    if (!json_read_list(reader->given[JOBS], MAX_STUDY_JOBS, "jobs", &count, error))
        return WITHIN(error, "jobs");
    make_room(reader, count);
    cJSON *list = json_put_array(reader->study->json, "jobs");
    const cJSON *job;
    cJSON_ArrayForEach(job, reader->given[JOBS])
        if (!read_listed_job(reader, job, list, error))
            return false;
    return true;
}

/* Where a job lies on each axis. An axis that is not given as a list has no items. */
struct cell {
    const cJSON *item[AXIS_COUNT];
    size_t index[AXIS_COUNT];
};

static bool read_cell(struct reader *reader, const struct cell *cell, struct error *error)
{
    const cJSON *values[JOB_FIELD_COUNT];
    memcpy(values, reader->given, sizeof values);
    values[JOB_SEED] = NULL;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        values[axes[axis].field] = cell->item[axis] ? cell->item[axis] : values[axes[axis].field];
    enum job_field culprit;
    if (job_spec_read_fields(values, reader->rules, &reader->study->jobs[reader->study->job_count],
                             &culprit, error))
        return admit(reader, false, error);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        if (axes[axis].field != culprit)
            continue;
        if (cell->item[axis])
            return WITHIN(error, "%s[%zu]", reader->names[axes[axis].list], cell->index[axis]);
        if (!values[culprit] && culprit != JOB_ALGORITHM)
            return FAIL_FIELD(
                error, reader->names[axes[axis].list],
                "is required: a study has models (or a scan) and sizes, or else jobs%s",
                culprit == JOB_SIZE
                    ? ". A target on an exponent or on critical_point chooses its own"
                    : "");
    }
    return WITHIN(error, "%s", reader->names[culprit]);
}

static bool read_cells(struct reader *reader, struct cell *cell, int axis, struct error *error)
{
    if (axis == AXIS_COUNT)
        return read_cell(reader, cell, error);
    const cJSON *list = reader->given[axes[axis].list];
    if (!list)
        return read_cells(reader, cell, axis + 1, error);
    cell->index[axis] = 0;
    cJSON_ArrayForEach(cell->item[axis], list) {
        if (!read_cells(reader, cell, axis + 1, error))
            return false;
        cell->index[axis]++;
    }
    return true;
}

static bool check_axes(struct reader *reader, size_t counts[AXIS_COUNT], struct error *error)
{
    size_t total = 1;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        const cJSON *list = reader->given[axes[axis].list];
        const char *name = reader->names[axes[axis].list];
        counts[axis] = 1;
        if (!list)
            continue;
        if (reader->given[axes[axis].field])
            return FAIL_FIELD(error, reader->names[axes[axis].field], "cannot be combined with %s",
                              axis == 0 && reader->given[SCAN] ? "scan" : name);
        if (!json_read_list(list, MAX_STUDY_JOBS, name, &counts[axis], error))
            return WITHIN(error, "%s", name);
        total *= counts[axis];
        if (total > MAX_STUDY_JOBS)
            return FAIL_FIELD(error, name, "makes %zu jobs or more; a study may have %d", total,
                              MAX_STUDY_JOBS);
    }
    make_room(reader, total);
    return true;
}

/* Writes the axes as lists and the fields that all jobs share, as the jobs have them. */
static void complete_grid(const struct reader *reader, const size_t counts[AXIS_COUNT])
{
    struct study_spec *study = reader->study;
    size_t stride = study->job_count;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        stride /= counts[axis];
        if ((axes[axis].list == MODELS && reader->given[SCAN]) ||
            (axes[axis].list == SIZES && study->jobs->graph))
            continue;
        cJSON *list = json_put_array(study->json, reader->names[axes[axis].list]);
        for (size_t i = 0; i < counts[axis]; i++) {
            cJSON *job = job_spec_json(&study->jobs[i * stride]);
            json_put_copy(list, NULL, json_get(job, reader->names[axes[axis].field]));
            cJSON_Delete(job);
        }
    }
    /* A default may be longer for one algorithm; the study has one value for all. */
    int64_t thermalization = 0;
    for (size_t i = 0; i < study->job_count; i++)
        thermalization = MAX(thermalization, study->jobs[i].thermalization);
    for (size_t i = 0; i < study->job_count; i++)
        study->jobs[i].thermalization = thermalization;

    cJSON *shared = job_spec_json(study->jobs);
    for (int field = JOB_LATTICE; field < JOB_FIELD_COUNT; field++) {
        const cJSON *value =
            field == JOB_GRAPH ? reader->given[field] : json_get(shared, reader->names[field]);
        if (value && field == JOB_GRAPH)
            graph_put(study->json, value);
        else if (value && field != JOB_MODEL && field != JOB_SIZE && field != JOB_ALGORITHM &&
                 field != JOB_SEED)
            json_put_copy(study->json, reader->names[field], value);
    }
    cJSON_Delete(shared);
}

static bool read_grid(struct reader *reader, struct error *error)
{
    size_t counts[AXIS_COUNT];
    struct cell cell = {0};
    if (!check_axes(reader, counts, error) || !read_cells(reader, &cell, 0, error))
        return false;
    complete_grid(reader, counts);
    return true;
}

static bool read_scan(struct reader *reader, struct error *error)
{
    if (reader->given[MODELS])
        return FAIL_FIELD(error, "models", "cannot be combined with scan");
    struct scan_spec scan;
    const struct lattice *lattice = NULL;
    if (!reader->given[JOB_GRAPH] && !lattice_read(reader->given[JOB_LATTICE], &lattice, error))
        return WITHIN(error, "lattice");
    if (!scan_spec_read(reader->given[SCAN], lattice, &scan, error))
        return WITHIN(error, "scan");
    json_put(reader->study->json, "scan", scan_spec_json(&scan));
    cJSON *models = json_array();
    for (int64_t step = 0; step < scan.steps; step++) {
        struct model_spec model = scan_model_at(&scan, (double)step / (double)(scan.steps - 1));
        json_put(models, NULL, model_spec_json(&model));
    }
    reader->given[MODELS] = models;
    bool ok = read_grid(reader, error);
    cJSON_Delete(models);
    return ok;
}

static bool read_study(struct reader *reader, const cJSON *json, struct error *error)
{
    for (size_t i = 0; i < MEMBER_COUNT; i++)
        reader->names[i] = i < MODELS ? names_at(job_field_names(), i) : own_names[i - MODELS];
    if (!json_bind(json, NAMES(reader->names, MEMBER_COUNT), reader->given, error))
        return false;
    char name[NAME_SIZE] = "";
    if (reader->given[JOB_NAME] &&
        !json_read_text(reader->given[JOB_NAME], name, sizeof name, error))
        return WITHIN(error, "name");
    if (reader->given[JOB_SEED] && !seed_read(reader->given[JOB_SEED], &reader->rules.seed, error))
        return WITHIN(error, "seed");
    json_put_string(reader->study->json, "name", name);
    seed_put(reader->study->json, reader->rules.seed);
    if (reader->given[JOBS])
        return read_list(reader, error);
    return reader->given[SCAN] ? read_scan(reader, error) : read_grid(reader, error);
}

bool study_spec_is_study(const cJSON *json)
{
    for (size_t i = 0; i < LENGTH(own_names); i++)
        if (cJSON_IsObject(json) && json_get(json, own_names[i]))
            return true;
    return study_spec_leaves_sizes(json);
}

bool study_spec_leaves_sizes(const cJSON *json)
{
    const cJSON *target = json_has(json, "target") ? json_get(json, "target") : NULL;
    const struct result *result =
        json_has(target, "of") ? catalogue_find(json_get_string(target, "of")) : NULL;
    return result && result->class != RESULT_OBSERVABLE && result->class != RESULT_TIME &&
           !json_has(json, "size") && !json_has(json, "sizes") && !json_has(json, "graph") &&
           !json_has(json, "jobs");
}

bool study_spec_read(const cJSON *json, struct spec_rules rules, struct study_spec *out,
                     struct error *error)
{
    *out = (struct study_spec){.json = json_object()};
    struct reader reader = {.rules = rules, .study = out};
    bool ok = read_study(&reader, json, error);
    free(reader.identities);
    if (!ok)
        study_spec_release(out);
    return ok;
}

void study_spec_release(struct study_spec *study)
{
    for (size_t i = 0; i < study->job_count; i++)
        job_spec_release(&study->jobs[i]);
    free(study->jobs);
    cJSON_Delete(study->json);
    *study = (struct study_spec){0};
}
