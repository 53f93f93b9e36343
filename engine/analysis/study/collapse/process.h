/* The scaling function and its corrections as Gaussian processes, made linear in the parameters
 * about their present values. Under one hypothesis the evidence and the step to better parameters
 * are then exact. docs/collapse.md gives the model. */
#pragma once

#include "engine/analysis/study/collapse/window.h"

/* z(u) at the largest size, in the coordinates of window.h:
 *
 *   z = mean + sum of heights[i] / (1 + ((u - centres[i]) / length)^2).
 *
 * All zeros is the function 0. */
struct scaling_function {
    double length; /* over which it bends */
    double mean;
    size_t count;
    double centres[MAX_BINS], heights[MAX_BINS];
};

/* Sets *slope to dz/du, unless it is NULL. */
double scaling_function_at(const struct scaling_function *function, double u, double *slope);

/* The sizes of a correction's parts, beside that of the part that just rescales y. */
struct correction_shape {
    double moving; /* which shifts and stretches x */
    double free;   /* which has any smooth form */
};

/* One choice of the priors on the leading correction. */
struct correction_prior {
    double omega;
    bool is_marginal; /* a yet slower correction rescales x and y, as a power of log L would */
    double amplitude; /* at the smallest size, relative to y */
    struct correction_shape shape;
};

struct process_solution {
    double log_evidence;
    struct estimate steps[COLLAPSE_PARAMETERS];
    double responses[COLLAPSE_PARAMETERS][MAX_BINS]; /* of each step to each bin's z */
    double heights[MAX_BINS];                        /* of the scaling function's bumps */
    double background;                               /* as a share of y at the largest size */
};

/* Under the errors as given. The degrees of freedom are those that the function and the corrections
 * leave, and need not be whole. */
struct process_quality {
    double chi2, dof;
    double correlation; /* between the residuals of neighbouring bins, in standard errors */

    /* The middle of the bin that lies furthest from what all the others predict. */
    const struct collapse_point *worst;
};

/* A fit whose level is below this is poor. It is lower than POOR_LEVEL, since the degrees of
 * freedom are themselves estimated. */
#define POOR_COLLAPSE_LEVEL 0.002

/* The factor on the points' variances that would explain chi2. */
static inline double process_misfit(struct process_quality quality)
{
    return fmax((quality.chi2 + 1) / (quality.dof + 1), 1);
}

static inline double process_whole_dof(struct process_quality quality)
{
    return fmax(round(quality.dof), 1);
}

static inline double process_level(struct process_quality quality)
{
    return chi2_level(quality.chi2, (size_t)process_whole_dof(quality));
}

struct gaussian_process;

struct gaussian_process *process_create(void); /* the caller frees it */

/* Bins the window's points about `function`, whose slope also makes the model linear. A parameter
 * that is not NAN in `held` takes no step. */
void process_pose(struct gaussian_process *process, const struct window *window,
                  const double *parameters, const double *held,
                  const struct scaling_function *function);

/* How far the points' errors are to be believed. */
struct process_noise {
    double factor;  /* on their variances */
    bool is_shared; /* neighbours share their errors, although they have no resamples that say so */

    /* The amplitude of a distortion that each size has for itself, with no trend in L. It has the
     * parts of a correction. */
    double roughness;
};

/* Must follow process_pose. `length` is that of the scaling function. */
void process_assume(struct gaussian_process *process, double length, struct process_noise noise);

/* Must follow process_assume. Returns false if rounding has spoilt the solution. */
bool process_solve(struct gaussian_process *process, struct correction_prior prior,
                   struct process_solution *out);

/* Of the last solution, which must have succeeded. It can be asked only once for each. */
struct process_quality process_quality(struct gaussian_process *process,
                                       const struct process_solution *solution);

/* The error that the points' own errors, or their resamples, give to a sum with these weights. */
double process_statistical_error(const struct gaussian_process *process, const double *response);

void process_function(const struct gaussian_process *process, const double *heights,
                      struct scaling_function *out);
