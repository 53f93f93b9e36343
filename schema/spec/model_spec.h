/* A model as the user wrote it, and the couplings that it stands for. */
#pragma once

#include "engine/model/system.h"
#include "schema/json/read.h"

/* Far beyond this every bond probability has rounded to 0 or 1. */
#define MAX_COUPLING 100.0

enum model_form { MODEL_POINT, MODEL_Y, MODEL_COUPLINGS, MODEL_POTTS };

struct model_spec {
    enum model_form form;
    const struct named_point *point; /* for MODEL_POINT */
    double parameter;                /* y, or the Potts model's beta */
    struct couplings couplings;
    uint32_t states[2];
};

extern const char *const coupling_names[SPIN_FIELDS];

bool model_spec_read(const cJSON *json, struct model_spec *out, struct error *error);
cJSON *model_spec_json(const struct model_spec *model);
bool model_spec_equal(const struct model_spec *a, const struct model_spec *b);

/* Sets a MODEL_Y or MODEL_POTTS model's parameter, and its couplings with it. */
void model_spec_set_parameter(struct model_spec *model, double parameter);

void couplings_put(cJSON *object, struct couplings couplings);
