/* The exponents of a model, or of a scan's transition. */
#pragma once

#include "engine/analysis/study/transition.h"
#include "schema/report/fit_report.h"

/* Adds `field` and `staggered`. */
void report_order_parameter(cJSON *parent, const struct system *system,
                            struct order_parameter order);

/* Adds `exponents` and `derived_exponents`. Returns the warnings of the transition and of its
 * exponents, as a list for the caller to place. */
cJSON *report_exponents(cJSON *parent, const struct system *system,
                        const struct transition *transition);
