#include "schema/spec/spec_warnings.h"

#include "engine/analysis/job/criticality.h"
#include "schema/report/common.h"
#include "schema/spec/job_spec.h"

/* `fields` is the job or study that names the lattice. A job on a graph names none. */
static void check_model(const cJSON *model_json, const cJSON *fields, struct doubts *doubts)
{
    const cJSON *lattice_json = json_get(fields, "lattice");
    const struct lattice *lattice;
    struct model_spec model;
    struct error unreadable;
    if (!model_json || !lattice_json || json_get(fields, "disorder") ||
        !lattice_read(lattice_json, &lattice, &unreadable) ||
        !model_spec_read(model_json, lattice, &model, &unreadable))
        return;
    struct system system = {.geometry = geometry_of(lattice, 2)};
    model_spec_apply(&model, &system);
    warn_of_wrong_lattice(&system, DOUBT_REMARK, doubts);
}

void spec_put_warnings(cJSON *resource, const cJSON *spec)
{
    struct doubts doubts = {0};
    const cJSON *models = json_get(spec, "models"), *jobs = json_get(spec, "jobs"), *item;
    check_model(json_get(spec, "model"), spec, &doubts);
    cJSON_ArrayForEach(item, models)
        check_model(item, spec, &doubts);
    cJSON_ArrayForEach(item, jobs)
        check_model(json_get(item, "model"), item, &doubts);
    snapshots_warn(spec, &doubts);
    report_warnings(resource, &doubts);
    doubts_release(&doubts);
}
