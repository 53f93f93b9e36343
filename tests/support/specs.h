/* Specs from JSON text, and slices of them. */
#pragma once

#include <string.h>

#include "daemon/slice.h"
#include "schema/json/parse.h"
#include "tests/support/check.h"

static inline struct job_spec spec_of(const char *text)
{
    struct error error;
    struct job_spec spec = {0};
    cJSON *json = json_parse(text, strlen(text), &error);
    assert_ok(json && job_spec_read(json, 1, &spec, &error), error);
    cJSON_Delete(json);
    return spec;
}

/* Replica 0, from a checkpoint up to so many measured sweeps. */
static inline struct slice slice_until(const struct job_spec *spec, const struct checkpoint *from,
                                       int64_t sweeps)
{
    static const atomic_bool never;
    struct job_spec shortened = *spec;
    shortened.sweeps = sweeps;
    const struct slice_setup setup = {&shortened, 0, isa_fastest(), 1, INFINITY, &never};
    struct slice slice;
    struct error error;
    assert_ok(slice_run(&setup, from, &slice, &error), error);
    return slice;
}
