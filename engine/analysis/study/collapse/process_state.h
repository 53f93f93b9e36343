/* What process.c and process_solve.c share. */
#pragma once

#include "engine/analysis/study/collapse/process.h"

/* One bin. */
struct process_row {
    double size; /* in units in which the smallest is at least 2 */
    const struct size_curve *curve;
    struct bin_mean mean;
    double rescale;        /* the change of z with log y */
    double shift, stretch; /* the change of z as x moves by six widths, and as log x moves by 1 */
    double distance;       /* from the transition, on the coupling's own scale */
    double background;     /* the change of z with a constant that is as large as y at L = 1 */
};

typedef double matrix[MAX_BINS][MAX_BINS]; /* symmetric; only the lower half is filled */

struct gaussian_process {
    size_t count;
    double smallest, largest, mean, length, background_share;
    struct process_row rows[MAX_BINS];
    double columns[COLLAPSE_PARAMETERS][MAX_BINS]; /* the change of z with each parameter */
    double units[COLLAPSE_PARAMETERS]; /* of the columns, and the widths of weak priors */
    struct process_noise trust;
    double padding[MAX_BINS]; /* added to the variances for the fit alone */
    matrix noise;
    matrix smooth, rescaled, moved; /* the covariances of the parts of a correction */
    matrix fixed;                   /* the noise, and all the terms that no hypothesis changes */
    matrix factor; /* the whole covariance, then its Cholesky factor, then its inverse */
    double whitened[COLLAPSE_PARAMETERS][MAX_BINS];
};

/* Fills process->factor with the whole covariance under a hypothesis. */
void process_allow(struct gaussian_process *process, struct correction_prior prior);
