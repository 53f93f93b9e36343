/* The slowest mode of a job, as JSON. */
#pragma once

#include "engine/analysis/job/dynamics/variational.h"
#include "schema/json/write.h"

/* Adds tau_variational and li_sokal_ratio_variational. */
void report_variational(cJSON *parent, const struct variational *variational);
