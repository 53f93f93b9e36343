/* The document for a job's correlation functions. The caller deletes it. */
#pragma once

#include <cjson/cJSON.h>

#include "engine/analysis/job/decay.h"

cJSON *correlation_json(const struct decays *decays);
