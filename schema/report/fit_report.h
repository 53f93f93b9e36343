/* The documents for fits against L. */
#pragma once

#include "engine/analysis/study/scaling/asymptotic.h"
#include "schema/report/common.h"

/* Which fits come with what a plot of them needs: their `curve`, and each point's `residuals`. */
enum fit_plots { PLOT_NONE, PLOT_PREFERRED, PLOT_ALL };

/* Adds the ansatz, `fits`, `preferred` and `warnings`, and for a pure power law that is plotted
 * also `asymptotic` and `effective`. Sets *preferred, or returns false if no fit can be made, which
 * is then a warning. */
bool report_fit_set(cJSON *parent, const struct ansatz *ansatz, const struct fit_point *points,
                    size_t count, enum fit_plots plots, struct fit *preferred);

/* The same for a user's table, where it is an error if no fit can be made. */
bool report_fits(cJSON *parent, const struct ansatz *ansatz, const struct fit_point *points,
                 size_t count, struct error *error);

void report_points(cJSON *parent, const struct fit_point *points, size_t count);

/* Adds `effective`, the exponents between successive sizes. */
void report_effective(cJSON *parent, const struct fit_point *points, size_t count);

/* Adds `asymptotic`, and returns it. */
cJSON *report_asymptotic(cJSON *parent, struct asymptotic asymptotic);

/* Adds one parameter's `value` and `error`, with the fit's L_min and quality; nulls for no fit. */
void report_fitted_value(cJSON *parent, const struct fit *fit, size_t parameter);
