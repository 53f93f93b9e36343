/* How one group's observables scale with L: the fits of sections 4.4 and 4.5. */
#pragma once

#include "schema/report/study_table.h"

/* Adds `exponents`, and the warnings of their fits to `warnings`. */
void report_exponents(cJSON *parent, const struct study_group *group, cJSON *warnings);

/* Adds `xi_over_l` (Table 14), `li_sokal` (Table 16) and `specific_heat_direction` (4.40). */
void report_limits(cJSON *parent, const struct study_group *group);
