#include "schema/spec/change.h"

#include "schema/json/write.h"

/* Samples may be given as they stand in a spec, or on their own. */
static bool read_samples(const cJSON *disorder, const cJSON *samples, int64_t *out,
                         struct error *error)
{
    static const char *const names[] = {"samples"};
    if (disorder && samples)
        return FAIL_FIELD(error, "samples", "cannot be combined with disorder");
    if (disorder && !json_bind(disorder, NAMES(names, 1), &samples, error))
        return WITHIN(error, "disorder");
    return (!disorder && !samples) || json_read_integer(samples, 1, MAX_SAMPLES, out, error) ||
           WITHIN(error, "%ssamples", disorder ? "disorder." : "");
}

bool change_read(const cJSON *json, bool for_study, struct change *out, struct error *error)
{
    enum { NAME, PRIORITY, SWEEPS, TARGET, DISORDER, SAMPLES, SIZES, COUNT };
    static const char *const names[COUNT] = {"name",     "priority", "sweeps", "target",
                                             "disorder", "samples",  "sizes"};
    const cJSON *given[COUNT] = {0};
    if (!json_bind(json, NAMES(names, for_study ? COUNT : SIZES), given, error))
        return false;
    *out = (struct change){.has_name = given[NAME],
                           .has_priority = given[PRIORITY],
                           .sizes = given[SIZES],
                           .target_json = given[TARGET]};
    size_t count;
    if (given[NAME] && !json_read_text(given[NAME], out->name, sizeof out->name, error))
        return WITHIN(error, "name");
    if (given[PRIORITY] &&
        !json_read_integer(given[PRIORITY], -MAX_PRIORITY, MAX_PRIORITY, &out->priority, error))
        return WITHIN(error, "priority");
    if (given[SWEEPS] && !json_read_integer(given[SWEEPS], 1, MAX_SWEEPS, &out->sweeps, error))
        return WITHIN(error, "sweeps");
    if (given[SIZES] && !json_read_list(given[SIZES], MAX_STUDY_JOBS, "sizes", &count, error))
        return WITHIN(error, "sizes");
    return read_samples(given[DISORDER], given[SAMPLES], &out->samples, error);
}

double spec_samples(const cJSON *spec)
{
    return json_get_number(json_get(spec, "disorder"), "samples");
}

static bool check_samples(const struct change *change, double present, struct error *error)
{
    if (change->samples == 0 || (double)change->samples >= present)
        return true;
    if (isnan(present))
        return FAIL_FIELD(error, "disorder.samples",
                          "can be added only where the spec has disorder");
    return FAIL_FIELD(error, "disorder.samples", "can only grow: give the new total, at least %.0f",
                      present);
}

bool change_job(const struct change *change, bool as_member, cJSON *spec, struct error *error)
{
    const double sweeps = json_get_number(spec, "sweeps");
    if (change->sweeps > 0 && (double)change->sweeps < sweeps && !as_member)
        return FAIL_FIELD(error, "sweeps", "can only grow: give the new total, at least %.0f",
                          sweeps);
    if ((double)change->sweeps > sweeps)
        json_put_number(spec, "sweeps", (double)change->sweeps);
    if (!as_member && !check_samples(change, spec_samples(spec), error))
        return false;
    if ((double)change->samples > spec_samples(spec))
        json_put_number(cJSON_GetObjectItemCaseSensitive(spec, "disorder"), "samples",
                        (double)change->samples);
    if ((double)change->replicas > json_get_number(spec, "replicas"))
        json_put_number(spec, "replicas", (double)change->replicas);
    if (change->has_name && !as_member)
        json_put_string(spec, "name", change->name);
    if (change->has_priority)
        json_put_number(spec, "priority", (double)change->priority);
    return true;
}

/* The place of a size in a list, or the list's length. */
static size_t place_of(const cJSON *sizes, double size)
{
    size_t place = 0;
    for (const cJSON *item = sizes->child; item && item->valuedouble != size; item = item->next)
        place++;
    return place;
}

static bool add_sizes(const cJSON *more, cJSON *spec, struct error *error)
{
    cJSON *sizes = cJSON_GetObjectItemCaseSensitive(spec, "sizes");
    if (!sizes)
        return FAIL_FIELD(error, "sizes", "can be added only to a study that was given sizes");
    const struct lattice *lattice;
    size_t index = 0;
    if (!lattice_read(json_get(spec, "lattice"), &lattice, error))
        return WITHIN(error, "lattice");
    struct geometry geometry = geometry_of(lattice, MIN_SIZE);
    if (!aspect_read(json_get(spec, "aspect"), &geometry, error))
        return WITHIN(error, "aspect");
    const cJSON *item;
    cJSON_ArrayForEach(item, more) {
        if (!size_read(item, &geometry, error))
            return WITHIN(error, "sizes[%zu]", index);
        if (place_of(sizes, geometry.size) == (size_t)cJSON_GetArraySize(sizes))
            json_put_count(sizes, NULL, geometry.size);
        index++;
    }
    return true;
}

static bool change_listed_jobs(const struct change *change, cJSON *jobs, struct error *error)
{
    double fewest = INFINITY, fewest_samples = NAN;
    cJSON *job;
    cJSON_ArrayForEach(job, jobs) {
        fewest = fmin(fewest, json_get_number(job, "sweeps"));
        fewest_samples = fmin(fewest_samples, spec_samples(job));
        change_job(change, true, job, error);
    }
    if (!check_samples(change, fewest_samples, error))
        return false;
    return change->sweeps == 0 || (double)change->sweeps >= fewest ||
           FAIL_FIELD(error, "sweeps", "can only grow: give the new total, at least %.0f", fewest);
}

bool change_study(const struct change *change, cJSON *spec, struct study_spec *out,
                  struct error *error)
{
    cJSON *jobs = cJSON_GetObjectItemCaseSensitive(spec, "jobs");
    const size_t old_sizes = (size_t)cJSON_GetArraySize(json_get(spec, "sizes"));
    if (change->has_name)
        json_put_string(spec, "name", change->name);
    if (!(jobs ? change_listed_jobs(change, jobs, error)
               : change_job(change, false, spec, error)) ||
        (change->sizes && !add_sizes(change->sizes, spec, error)) ||
        !study_spec_read(spec, (struct spec_rules){.stored = true}, out, error))
        return false;
    size_t added = 0;
    for (struct job_spec *job = out->jobs; job < out->jobs + out->job_count; job++) {
        if (change->sizes &&
            place_of(json_get(spec, "sizes"), job->system.geometry.size) >= old_sizes)
            out->jobs[added++] = *job;
        else
            job_spec_release(job);
    }
    out->job_count = added;
    return true;
}
