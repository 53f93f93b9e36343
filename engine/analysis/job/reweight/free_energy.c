/* The f_k minimise the convex function sum over cells of n log D - sum over runs of N_k f_k.
 * Newton's method finds that minimum, and solves for each step by conjugate gradients, so that a
 * thousand runs need no matrix of a thousand by a thousand. */
#include "engine/analysis/job/reweight/free_energy.h"

#include <gsl/gsl_cblas.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

enum { MAX_NEWTON_STEPS = 60, MAX_GRADIENT_STEPS = 200 };
#define CONVERGED 1e-9

struct solver {
    int runs, cells;
    double *factors; /* [run][cell]: exp(theta . x + first guess of f - the cell's offset) */
    double *offsets; /* for each cell, so that its largest factor is 1 */
    double *run_counts, *cell_counts;
    double *shifts;       /* f - its first guess */
    double *amplitudes;   /* N exp(shift) */
    double *denominators; /* D, over exp(offset) */
    double *by_cell;      /* scratch */
};

/* out[cell] = the sum over runs of factor times in[run] */
static void sum_runs(const struct solver *solver, const double *in, double *out)
{
    cblas_dgemv(CblasRowMajor, CblasTrans, solver->runs, solver->cells, 1, solver->factors,
                solver->cells, in, 1, 0, out, 1);
}

/* out[run] = the run's amplitude times the sum over cells of factor times by_cell[cell] */
static void sum_cells(const struct solver *solver, double *out)
{
    cblas_dgemv(CblasRowMajor, CblasNoTrans, solver->runs, solver->cells, 1, solver->factors,
                solver->cells, solver->by_cell, 1, 0, out, 1);
    for (int run = 0; run < solver->runs; run++)
        out[run] *= solver->amplitudes[run];
}

static void update_denominators(const struct solver *solver)
{
    for (int run = 0; run < solver->runs; run++)
        solver->amplitudes[run] = solver->run_counts[run] * exp(solver->shifts[run]);
    sum_runs(solver, solver->amplitudes, solver->denominators);
}

/* `expected` is how many samples the present f give each run. */
static void times_hessian(const struct solver *solver, const double *expected, const double *in,
                          double *out)
{
    for (int run = 0; run < solver->runs; run++)
        out[run] = solver->amplitudes[run] * in[run];
    sum_runs(solver, out, solver->by_cell);
    for (int cell = 0; cell < solver->cells; cell++)
        solver->by_cell[cell] *= solver->cell_counts[cell] / pow(solver->denominators[cell], 2);
    sum_cells(solver, out);
    /* The small excess keeps it invertible: a constant added to every f changes nothing. */
    for (int run = 0; run < solver->runs; run++)
        out[run] = (1 + 1e-10) * expected[run] * in[run] - out[run];
}

/* Returns the largest change of an f. */
static double newton_step(const struct solver *solver)
{
    const int runs = solver->runs;
    double *expected = allocate(5 * (size_t)runs, sizeof(double)), *residual = expected + runs,
           *direction = residual + runs, *image = direction + runs, *step = image + runs;
    for (int cell = 0; cell < solver->cells; cell++)
        solver->by_cell[cell] = solver->cell_counts[cell] / solver->denominators[cell];
    sum_cells(solver, expected);
    for (int run = 0; run < runs; run++)
        direction[run] = residual[run] = solver->run_counts[run] - expected[run];
    double norm = cblas_ddot(runs, residual, 1, residual, 1);
    const double enough = fmax(1e-8 * norm, 1e-24 * cblas_ddot(runs, expected, 1, expected, 1));
    for (int iteration = 0; iteration < MAX_GRADIENT_STEPS && norm > enough; iteration++) {
        times_hessian(solver, expected, direction, image);
        const double length = norm / cblas_ddot(runs, direction, 1, image, 1), old_norm = norm;
        if (!(length > 0 && isfinite(length)))
            break;
        cblas_daxpy(runs, length, direction, 1, step, 1);
        cblas_daxpy(runs, -length, image, 1, residual, 1);
        norm = cblas_ddot(runs, residual, 1, residual, 1);
        cblas_dscal(runs, norm / old_norm, direction, 1);
        cblas_daxpy(runs, 1, residual, 1, direction, 1);
    }
    /* Beyond a change of 1 between neighbours, the exponentials are far from linear. */
    double largest = 0;
    for (int run = 1; run < runs; run++)
        largest = fmax(largest, fabs(step[run] - step[run - 1]));
    cblas_daxpy(runs, 1 / fmax(largest, 1), step, 1, solver->shifts, 1);
    update_denominators(solver);
    free(expected);
    return largest;
}

/* The first guess integrates df = -<x> . d theta by the trapezoidal rule. */
static void tabulate_factors(const struct histogram *histogram, const struct solver *solver)
{
    const size_t cells = histogram->cell_count;
    double guess = 0;
    for (size_t cell = 0; cell < cells; cell++)
        solver->offsets[cell] = -INFINITY;
    for (size_t run = 0; run < histogram->run_count; run++) {
        const struct energy_spread *now = &histogram->runs[run].spread,
                                   *before = &histogram->runs[run - (run > 0)].spread;
        const struct vector middle =
            vector_add(vector_add(now->mean, 1, before->mean), -2, histogram->origin);
        guess -= vector_dot(vector_add(now->theta, -1, before->theta), middle) / 2;
        for (size_t cell = 0; cell < cells; cell++) {
            const double exponent =
                vector_dot(now->theta, histogram_energy(histogram, cell)) + guess;
            solver->factors[run * cells + cell] = exponent;
            solver->offsets[cell] = fmax(solver->offsets[cell], exponent);
        }
    }
    for (size_t i = 0; i < histogram->run_count * cells; i++) {
        const double exponent = solver->factors[i] - solver->offsets[i % cells];
        solver->factors[i] = exponent > -200 ? exp(exponent) : 0;
    }
}

static void leave_out(const struct histogram *histogram, size_t part, const struct solver *solver)
{
    const double share = part < RESAMPLES;
    for (size_t run = 0; run < histogram->run_count; run++) {
        const double *counts = histogram->runs[run].counts;
        solver->run_counts[run] = counts[RESAMPLES] - share * counts[part];
    }
    for (size_t cell = 0; cell < histogram->cell_count; cell++)
        solver->cell_counts[cell] = histogram_kept(histogram, cell, part);
    update_denominators(solver);
}

/* The sums of a multicanonical run are those of a canonical one, but for a factor on each cell. */
static double *weighted_denominators(const struct histogram *histogram)
{
    double *out = allocate(histogram->cell_count, (RESAMPLES + 1) * sizeof *out);
    for (size_t cell = 0; cell < histogram->cell_count; cell++)
        for (size_t part = 0; part <= RESAMPLES; part++)
            out[cell * (RESAMPLES + 1) + part] =
                vector_dot(histogram->runs->spread.theta, histogram_energy(histogram, cell)) -
                histogram->cells[cell].log_weight;
    return out;
}

double *free_energy_denominators(const struct histogram *histogram)
{
    if (layout_is_weighted(&histogram->layout))
        return weighted_denominators(histogram);
    const size_t runs = histogram->run_count, cells = histogram->cell_count;
    double *by_run = allocate(4 * runs, sizeof(double)),
           *by_cell = allocate(4 * cells, sizeof(double));
    const struct solver solver = {.runs = (int)runs,
                                  .cells = (int)cells,
                                  .factors = allocate(runs * cells, sizeof(double)),
                                  .offsets = by_cell,
                                  .cell_counts = by_cell + cells,
                                  .denominators = by_cell + 2 * cells,
                                  .by_cell = by_cell + 3 * cells,
                                  .run_counts = by_run,
                                  .shifts = by_run + runs,
                                  .amplitudes = by_run + 2 * runs};
    double *solution = by_run + 3 * runs, *out = allocate(cells, (RESAMPLES + 1) * sizeof *out);
    tabulate_factors(histogram, &solver);
    for (size_t part = RESAMPLES + 1; cells > 0 && part-- > 0;) {
        /* A resample lies so near to the solution for all the data that one step usually
         * ends it. */
        const double close_enough = part == RESAMPLES ? CONVERGED : 0.02;
        memcpy(solver.shifts, solution, runs * sizeof *solution);
        leave_out(histogram, part, &solver);
        for (int step = 0; step < MAX_NEWTON_STEPS && newton_step(&solver) > close_enough; step++)
            ;
        if (part == RESAMPLES)
            memcpy(solution, solver.shifts, runs * sizeof *solution);
        for (size_t cell = 0; cell < cells; cell++)
            out[cell * (RESAMPLES + 1) + part] =
                solver.offsets[cell] + log(solver.denominators[cell]);
    }
    free(solver.factors);
    free(by_cell);
    free(by_run);
    return out;
}

double heaviest_log_weight(const struct histogram *histogram, const double *log_denominators,
                           struct vector theta)
{
    double heaviest = -INFINITY;
    for (size_t cell = 0; cell < histogram->cell_count; cell++)
        heaviest =
            fmax(heaviest, cell_log_weight(histogram, log_denominators, theta, cell, RESAMPLES));
    return heaviest;
}
