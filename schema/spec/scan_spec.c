#include "schema/spec/scan_spec.h"

#include <stdio.h>
#include <stdlib.h>

#include "engine/base/memory.h"
#include "schema/json/write.h"

bool scan_spec_read(const cJSON *json, struct scan_spec *out, struct error *error)
{
    static const char *const names[] = {"from", "to", "steps"};
    const cJSON *given[LENGTH(names)];
    if (!json_bind(json, NAMES(names, LENGTH(names)), given, error))
        return false;
    if (!model_spec_read(given[0], &out->from, error))
        return WITHIN(error, "from");
    if (!model_spec_read(given[1], &out->to, error))
        return WITHIN(error, "to");
    if (!json_read_integer(given[2], 2, MAX_SCAN_STEPS, &out->steps, error))
        return WITHIN(error, "steps");
    if (out->from.states[0] != out->to.states[0] || out->from.states[1] != out->to.states[1])
        return FAIL_FIELD(error, "to", "must have the same numbers of states as from");
    if (model_spec_equal(&out->from, &out->to))
        return FAIL_FIELD(error, "to", "must differ from from");
    return true;
}

cJSON *scan_spec_json(const struct scan_spec *scan)
{
    cJSON *json = json_object();
    json_put(json, "from", model_spec_json(&scan->from));
    json_put(json, "to", model_spec_json(&scan->to));
    json_put_number(json, "steps", (double)scan->steps);
    return json;
}

static bool follows_parameter(const struct scan_spec *scan)
{
    return scan->from.form == scan->to.form &&
           (scan->from.form == MODEL_Y || scan->from.form == MODEL_POTTS);
}

/* Rounded to 14 decimals, so that 0.1 to 0.5 passes through 0.3 and not 0.30000000000000004. */
static double between(double from, double to, double fraction)
{
    if (from == to || fraction == 0 || fraction == 1)
        return fraction == 0 ? from : to;
    char digits[32];
    snprintf(digits, sizeof digits, "%.14f", from + (to - from) * fraction);
    return strtod(digits, NULL) + 0.0;
}

struct model_spec scan_model_at(const struct scan_spec *scan, double fraction)
{
    struct model_spec model = scan->from;
    if (follows_parameter(scan)) {
        model_spec_set_parameter(&model,
                                 between(scan->from.parameter, scan->to.parameter, fraction));
        return model;
    }
    model.form = MODEL_COUPLINGS;
    for (int field = 0; field < SPIN_FIELDS; field++)
        model.couplings.of[field] =
            between(scan->from.couplings.of[field], scan->to.couplings.of[field], fraction);
    return model;
}

static int first_varying(const struct scan_spec *scan)
{
    int field = 0;
    while (field < FIELD_SIGMA_TAU &&
           scan->from.couplings.of[field] == scan->to.couplings.of[field])
        field++;
    return field;
}

const char *scan_coupling_name(const struct scan_spec *scan)
{
    if (follows_parameter(scan))
        return scan->from.form == MODEL_Y ? "y" : "beta";
    return coupling_names[first_varying(scan)];
}

double scan_coupling_of(const struct scan_spec *scan, const struct model_spec *model)
{
    return follows_parameter(scan) ? model->parameter : model->couplings.of[first_varying(scan)];
}
