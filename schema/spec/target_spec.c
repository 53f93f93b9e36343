#include "schema/spec/target_spec.h"

#include <inttypes.h>
#include <stdio.h>
#include <xxhash.h>

#include "engine/base/memory.h"
#include "engine/model/geometry.h"
#include "schema/json/write.h"

static bool read_positive(const cJSON *value, const char *name, double *out, struct error *error)
{
    if (!value && *out > 0)
        return true;
    if (json_read_number(value, 1e-300, 1e15, out, error))
        return true;
    json_reject(value, "a number above 0, and at most 1e15", error);
    return WITHIN(error, "%s", name);
}

bool target_spec_read(const cJSON *json, struct target_spec *target, struct error *error)
{
    enum { OF, ERROR, BUDGET, ADDS_SIZES, MAX_SIZE, PLAN, SPENT, COUNT };
    static const char *const names[COUNT] = {
        "of", "error", "max_cpu_seconds", "adds_sizes", "max_size", "plan", "spent"};
    const cJSON *given[COUNT];
    if (!json_bind(json, NAMES(names, COUNT), given, error))
        return false;
    if ((given[OF] || !target->of[0]) &&
        (!json_read_text(given[OF], target->of, sizeof target->of, error) || !target->of[0])) {
        json_reject(given[OF], "the name of an observable or an exponent, or critical_point",
                    error);
        return WITHIN(error, "of");
    }
    if (given[SPENT] &&
        !json_read_text(given[SPENT], (char[SPENT_MARK_SIZE]){0}, SPENT_MARK_SIZE, error))
        return WITHIN(error, "spent");
    if (given[ADDS_SIZES] && !cJSON_IsBool(given[ADDS_SIZES])) {
        json_reject(given[ADDS_SIZES], "true or false", error);
        return WITHIN(error, "adds_sizes");
    }
    target->adds_sizes = given[ADDS_SIZES] ? cJSON_IsTrue(given[ADDS_SIZES]) : target->adds_sizes;
    if (given[MAX_SIZE] &&
        !json_read_integer(given[MAX_SIZE], MIN_SIZE, INT32_MAX, &target->max_size, error))
        return WITHIN(error, "max_size");
    if (target->max_cpu_seconds == 0)
        target->max_cpu_seconds = DEFAULT_TARGET_CPU_SECONDS;
    return read_positive(given[ERROR], names[ERROR], &target->error, error) &&
           read_positive(given[BUDGET], names[BUDGET], &target->max_cpu_seconds, error);
}

cJSON *target_spec_json(const struct target_spec *target)
{
    cJSON *json = json_object();
    json_put_string(json, "of", target->of);
    json_put_number(json, "error", target->error);
    json_put_number(json, "max_cpu_seconds", target->max_cpu_seconds);
    if (target->adds_sizes)
        json_put_bool(json, "adds_sizes", true);
    if (target->max_size > 0)
        json_put_count(json, "max_size", (uint64_t)target->max_size);
    return json;
}

void spent_mark_add(struct spent_mark *mark, const cJSON *job)
{
    static const char *const runs[] = {"model",          "lattice",  "size",      "aspect",
                                       "boundary",       "disorder", "algorithm", "sweeps",
                                       "thermalization", "start",    "seed",      "replicas"};
    struct buffer text = {0};
    for (size_t i = 0; i < LENGTH(runs); i++) {
        buffer_add(&text, runs[i]);
        if (json_get(job, runs[i]))
            json_print(json_get(job, runs[i]), &text);
    }
    mark->sum += XXH3_64bits(text.bytes, text.size);
    buffer_release(&text);
}

void spent_mark_print(struct spent_mark mark, const struct target_spec *target,
                      char out[SPENT_MARK_SIZE])
{
    snprintf(out, SPENT_MARK_SIZE, "%016" PRIx64,
             XXH3_64bits_withSeed(&target->max_cpu_seconds, sizeof(double), mark.sum));
}
