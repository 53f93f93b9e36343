/* Refines the parameters of a collapse, and averages them over unknown corrections to scaling. */
#pragma once

#include "engine/analysis/study/collapse/process.h"

/* With a smaller power of L, a quantity is taken not to grow, and a constant beside it is a part of
 * the scaling function. */
#define LEAST_GROWING_POWER 0.12

struct collapse_average {
    double parameters[COLLAPSE_PARAMETERS];
    double errors[COLLAPSE_PARAMETERS]; /* of a mixture; see posterior.h */
    double statistical_errors[COLLAPSE_PARAMETERS];
    struct window window;
    struct scaling_function function;
    struct process_quality quality; /* of the fit that allows no roughness */
    struct process_noise noise;
    double amplitude;  /* of the leading correction at the smallest size */
    double slow_share; /* the probability that it is above 1% and slow */
    double background; /* as a share of y at the largest size */
};

/* Starts from fit->parameters, with the rest zeros. A parameter that is not NAN in `held` does not
 * move. Returns false if the parameters run away. */
bool collapse_average(const struct collapse_data *data, const double *held,
                      struct collapse_average *fit);
