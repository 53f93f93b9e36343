/* A precision to reach: {"of": name, "error": e, "max_cpu_seconds": s}. */
#pragma once

#include "schema/json/read.h"

enum { TARGET_NAME_SIZE = 64, DEFAULT_TARGET_CPU_SECONDS = 3600 };

/* All zeros for none. */
struct target_spec {
    char of[TARGET_NAME_SIZE];
    double error;
    double max_cpu_seconds;
};

/* A field that the JSON leaves out keeps its value in *target, if it has one. The name is checked
 * by target_check, and a study's `plan` is read by study_plan_apply. */
bool target_spec_read(const cJSON *json, struct target_spec *target, struct error *error);

cJSON *target_spec_json(const struct target_spec *target);
