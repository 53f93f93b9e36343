#include "schema/spec/external_spec.h"

#include "schema/json/write.h"

const char *const external_names[EXTERNAL_FIELDS] = {"h", "hp"};

bool external_spec_read(const cJSON *const *given, struct model_spec *model, struct error *error)
{
    struct external *external = &model->external;
    const cJSON *in_field = given[EXTERNAL_FIELDS];
    if (in_field && !cJSON_IsTrue(in_field)) {
        json_reject(in_field, "true, or nothing", error);
        return WITHIN(error, "in_field");
    }
    external->is_present = in_field != NULL;
    for (int field = 0; field < EXTERNAL_FIELDS; field++) {
        if (given[field] && !json_read_number(given[field], -MAX_COUPLING, MAX_COUPLING,
                                              &external->of[field], error))
            return WITHIN(error, "%s", external_names[field]);
        external->is_present |= external->of[field] != 0;
    }
    return model->states[FIELD_TAU] > 1 || external->of[FIELD_TAU] == 0 ||
           FAIL_FIELD(error, "hp", "acts on tau, and this model has only sigma; use h");
}

void external_spec_put(cJSON *model, struct external external)
{
    for (int field = 0; field < EXTERNAL_FIELDS; field++)
        if (external.of[field] != 0)
            json_put_number(model, external_names[field], external.of[field]);
    if (external.is_present && external.of[FIELD_SIGMA] == 0 && external.of[FIELD_TAU] == 0)
        json_put_bool(model, "in_field", true);
}
