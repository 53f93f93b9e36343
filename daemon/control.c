#include "daemon/control.h"

#include <stdlib.h>
#include <xxhash.h>

#include "daemon/slice.h"
#include "daemon/store/submission.h"
#include "daemon/target/change.h"
#include "schema/json/write.h"
#include "schema/spec/pilot.h"

/* Refuses a job that this service could never run. */
static bool admit(const void *context, const struct job_spec *spec, struct error *error)
{
    const struct service *service = context;
    if (spec->backend == BACKEND_SLURM)
        return service->slurm ||
               FAIL_FIELD(
                   error, "backend",
                   "slurm is not set up here; use local, or start the daemon with "
                   "ashkind serve --slurm-spool FOLDER, on a file system that the cluster shares");
    const uint64_t needed = slice_memory(spec), budget = service->settings->memory;
    return needed <= budget ||
           FAIL_FIELD(error, spec->graph ? "graph" : "size",
                      "needs %.0f MiB of memory, and the budget for all jobs is %.0f MiB; choose a "
                      "smaller one, or raise --memory",
                      ceil((double)needed / 0x1p20), floor((double)budget / 0x1p20));
}

/* Below 2^53, so that it reads back as a plain JSON number. */
static uint64_t draw_seed(void)
{
    uint64_t bits;
    if (uv_random(NULL, NULL, &bits, sizeof bits, 0, NULL) != 0)
        abort();
    return bits >> 11;
}

static bool submit_job(const struct service *service, const cJSON *json,
                       const struct idempotency *once, int64_t *id, struct error *error)
{
    if (study_spec_is_study(json))
        return FAIL(error, ERROR_INVALID,
                    "%s a study: post it to /v1/studies, or give one model and one size",
                    study_spec_leaves_sizes(json)
                        ? "a target on an exponent or a critical point takes"
                        : "models, sizes, algorithms, scan and jobs are fields of");
    struct job_spec spec;
    if (!pilot_read_job(json, draw_seed(), &spec, error))
        return false;
    bool ok = admit(service, &spec, error) && store_add_job(service->store, &spec, once, id, error);
    job_spec_release(&spec);
    return ok;
}

static bool submit_study(const struct service *service, const cJSON *json,
                         const struct idempotency *once, int64_t *id, struct error *error)
{
    struct study_spec spec;
    bool ok = pilot_read_study(json, draw_seed(), &spec, error);
    for (size_t i = 0; ok && i < spec.job_count; i++)
        ok = admit(service, &spec.jobs[i], error);
    ok = ok && store_add_study(service->store, &spec, once, id, error);
    study_spec_release(&spec);
    return ok;
}

bool control_submit(const struct service *service, const cJSON *json, const char *key,
                    struct resource *out, struct error *error)
{
    struct idempotency once = {.key = key};
    if (key) {
        struct buffer text = {0};
        json_print(json, &text);
        once.request_hash = XXH3_64bits(text.bytes, text.size);
        buffer_release(&text);
    }
    if (!(out->kind == KIND_JOB ? submit_job : submit_study)(service, json, &once, &out->id, error))
        return false;
    service_wake(service);
    return true;
}

bool control_change(const struct service *service, struct resource resource, const cJSON *json,
                    struct error *error)
{
    struct change change;
    if (!change_read(json, resource.kind == KIND_STUDY, &change, error) ||
        (change.target_json && !target_read_change(service->store, resource, change.target_json,
                                                   &change.target, error)) ||
        !store_change(service->store, resource, &change, (struct admission){admit, service}, error))
        return false;
    service_wake(service);
    return true;
}

bool control_act(const struct service *service, struct resource resource, enum action action,
                 struct error *error)
{
    if (!store_act(service->store, resource, action, error))
        return false;
    service_wake(service);
    scheduler_settle(service->scheduler);
    return true;
}

bool control_delete(const struct service *service, struct resource resource, struct error *error)
{
    if (!store_delete(service->store, resource, error))
        return false;
    service_wake(service);
    return true;
}
