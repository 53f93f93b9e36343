#include "daemon/target/change.h"

#include <inttypes.h>
#include <string.h>

#include "daemon/store/catalogue.h"
#include "daemon/store/measurements.h"
#include "schema/json/parse.h"
#include "schema/spec/study_spec.h"
#include "schema/spec/target_check.h"

static bool read_over(const struct target_record *old, const cJSON *json, struct target_spec *out,
                      struct error *error)
{
    *out = old ? old->spec : (struct target_spec){0};
    if (!target_spec_read(json, out, error))
        return WITHIN(error, "target");
    if (json_get(json, "plan"))
        return FAIL_FIELD(error, "target.plan", "can be given only when a study is submitted");
    return !json_get(json, "spent") ||
           FAIL_FIELD(error, "target.spent", "can be given only when the work is submitted");
}

static bool read_for_job(struct store *store, int64_t id, const cJSON *json,
                         struct target_spec *out, struct error *error)
{
    struct job_record job;
    struct job_spec spec = {0};
    const bool ok = store_job(store, id, false, &job, error) &&
                    (!job.study_id ||
                     FAIL_FIELD(error, "target", "belongs to the whole study; PATCH study %" PRId64,
                                job.study_id)) &&
                    read_over(job.target, json, out, error) &&
                    target_check_sizes(out, NULL, error) &&
                    store_job_spec(store, id, &spec, &(uint64_t){0}, error) &&
                    target_check(out->of, &spec, 1, false, error);
    job_spec_release(&spec);
    job_record_release(&job);
    return ok;
}

static bool read_for_study(struct store *store, int64_t id, const cJSON *json,
                           struct target_spec *out, struct error *error)
{
    struct study_record study;
    bool ok =
        store_study(store, id, true, &study, error) && read_over(study.target, json, out, error);
    cJSON *stored = ok ? json_parse_stored(study.spec, "the study's spec", error) : NULL;
    ok = stored && target_check_sizes(out, stored, error);
    if (ok && (!study.target || strcmp(study.target->spec.of, out->of) != 0)) {
        struct study_spec spec;
        ok = study_spec_read(stored, (struct spec_rules){.stored = true}, &spec, error) &&
             target_check(out->of, spec.jobs, spec.job_count, json_get(stored, "scan"), error);
        study_spec_release(&spec);
    }
    cJSON_Delete(stored);
    study_record_release(&study);
    return ok;
}

bool target_read_change(struct store *store, struct resource resource, const cJSON *json,
                        struct target_spec *out, struct error *error)
{
    return (resource.kind == KIND_JOB ? read_for_job : read_for_study)(store, resource.id, json,
                                                                       out, error);
}
