/* The documents for fits against L. */
#pragma once

#include "engine/analysis/study/scaling/size_fit.h"
#include "schema/report/common.h"

/* Which fits come with what a plot of them needs: their `curve`, and each point's `residuals`. */
enum fit_plots { PLOT_NONE, PLOT_PREFERRED, PLOT_ALL };

/* Adds the ansatz, `fits`, `preferred` and `warnings`, and any `asymptotic` and `effective`. */
void report_size_fit(cJSON *parent, const struct size_fit *fit, enum fit_plots plots);

/* Fits a user's table and adds all that. Here it is an error if no fit can be made. */
bool report_fits(cJSON *parent, const struct ansatz *ansatz, struct point_list points,
                 struct error *error);

/* Adds a list of that name. */
void report_points(cJSON *parent, const char *name, struct point_list points);

/* Adds `asymptotic`, and returns it. */
cJSON *report_asymptotic(cJSON *parent, struct extrapolation asymptotic);

/* Adds one parameter's `value` and `error`, with the fit's L_min and quality; nulls for no fit. */
void report_fitted_value(cJSON *parent, const struct fit *fit, size_t parameter);
