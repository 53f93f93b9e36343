/* At a critical point the Binder cumulant and xi / L tend to constants as L grows. Anywhere else
 * they drift ever faster. This weighs how well the readings at some couplings agree with
 * the first. */
#pragma once

#include "engine/analysis/study/scaling/corrections.h"

/* The series are the logit of the orderedness and then, if `with_xi`, log(xi / L); see order.h. */
struct scaling_data fixed_point_data(bool with_xi);

/* The logarithm of the evidence for constants with corrections to scaling. */
double fixed_point_evidence(const struct scaling_data *data);

/* Whether the data are far likelier with a drift that grows as L^power than without. */
bool fixed_point_is_refuted(const struct scaling_data *data, double power);
