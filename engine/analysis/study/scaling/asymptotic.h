/* The power with which something grows as L becomes infinite, allowing for corrections
 * to scaling. */
#pragma once

#include "engine/analysis/study/scaling/corrections.h"
#include "engine/analysis/study/scaling/fit.h"

/* The value and the error sum up a mixture; see posterior.h. */
struct asymptotic {
    double value, error;
    double statistical_error; /* the part that comes from the errors of the points */
    struct scaling_data data; /* the middle version of what was fitted, for planning more runs */
};

#define NO_ASYMPTOTIC ((struct asymptotic){NAN, NAN, .statistical_error = NAN})

/* The exponent with which a constant background corrects something that grows as about L^power. */
double background_exponent(double power);

/* From `count` versions of the data that are equally likely, such as those at several guesses of a
 * critical point. Some series must have a power. Versions with fewer than two sizes are passed
 * over. Warns if the data show corrections that no hypothesis describes, or a crossover. */
struct asymptotic asymptotic_power(const struct scaling_data *versions, size_t count,
                                   struct doubts *doubts);

/* Independent points of one series. */
struct point_list {
    size_t count;
    struct fit_point *items;
};

/* The same for versions of one series. Points that are not positive are left out. */
struct asymptotic asymptotic_of_lists(const struct point_list *versions, size_t count,
                                      struct doubts *doubts);

/* The same for a single version. */
struct asymptotic asymptotic_of_points(const struct fit_point *points, size_t count,
                                       struct doubts *doubts);
