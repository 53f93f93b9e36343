/* At a critical point the Binder cumulant and xi / L tend to constants as L grows. Anywhere else
 * they drift ever faster. This weighs how well the readings at some couplings agree with
 * the first. */
#pragma once

#include "engine/analysis/study/scaling/corrections.h"

/* Near gamma / nu for every model here. */
#define USUAL_CRITICAL_POWER 1.75

/* The logit of the orderedness (see order.h), log(xi / L), and log chi, which instead of a constant
 * tends to a power of L of its own. */
enum fixed_point_series { FIXED_LOGIT, FIXED_XI, FIXED_CHI, FIXED_POINT_SERIES };

/* With those of the series that it uses, in that order. */
struct scaling_data fixed_point_data(const bool uses[FIXED_POINT_SERIES]);

/* The logarithm of the evidence for constants with corrections to scaling. */
double fixed_point_evidence(const struct scaling_data *data);

/* Whether the data are far likelier with a drift that grows as L^power than without. */
bool fixed_point_is_refuted(const struct scaling_data *data, double power);
