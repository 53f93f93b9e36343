/* A model's external fields as the user wrote them: "h", "hp" and "in_field". */
#pragma once

#include "schema/spec/model_spec.h"

extern const char *const external_names[EXTERNAL_FIELDS];

/* `given` holds the three members in that order, each perhaps NULL. The model's states must
 * be set. */
bool external_spec_read(const cJSON *const *given, struct model_spec *model, struct error *error);

/* Leaves out what is at its default, so that a field of 0 changes no spec's identity. */
void external_spec_put(cJSON *model, struct external external);
