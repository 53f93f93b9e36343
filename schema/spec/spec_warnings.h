/* What can be said against a spec before it has run. */
#pragma once

#include <cjson/cJSON.h>

/* Adds `warnings` to a job's or a study's document, from the JSON of its stored spec. */
void spec_put_warnings(cJSON *resource, const cJSON *spec);
