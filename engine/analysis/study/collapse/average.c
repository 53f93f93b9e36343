#include "engine/analysis/study/collapse/average.h"

#include <gsl/gsl_cblas.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/statistics/posterior.h"
#include "engine/analysis/study/scaling/corrections.h"
#include "engine/base/memory.h"

enum { MAX_STEPS = 12, MAX_AVERAGES = 4 };

/* Of the scaling function. With less it could bend through a single wrong point. */
#define LEAST_LENGTH 0.6
#define MOST_LENGTH 3

#define FIRST_ROUGHNESS 0.02
#define MOST_ROUGHNESS 0.2

/* Stated errors are believed to be at most so many times too large. */
#define MOST_CAUTION 4

/* The prior on omega is even in its logarithm, and tapers off where corrections become so slow that
 * no range of sizes could tell them from the powers themselves. */
static const struct {
    double omega;
    bool is_marginal;
    double weight;
} exponents[] = {{0.3, true, 0.25}, {0.3, false, 0.4}, {0.5, false, 1},
                 {0.8, false, 1},   {1.25, false, 1},  {2, false, 1}};
static const double amplitudes[] = {0.002, 0.006, 0.02, 0.06, 0.2};
static const struct correction_shape shapes[] = {{1, 1}, {1, 0.15}, {0.1, 0.03}};
enum { HYPOTHESES = LENGTH(exponents) * LENGTH(amplitudes) * LENGTH(shapes) };

struct work {
    const double *held;
    struct collapse_average *fit;
    struct gaussian_process *process;
    struct correction_prior likeliest;
    double length;
    struct process_solution solutions[HYPOTHESES];
};

static double evidence_of(struct work *work)
{
    process_assume(work->process, work->length, work->fit->noise);
    return process_solve(work->process, work->likeliest, work->solutions)
               ? work->solutions->log_evidence
               : -INFINITY;
}

/* Leaves the likeliest hypothesis's solution as the first. */
static bool measure_quality(struct work *work)
{
    if (!isfinite(evidence_of(work)))
        return false;
    work->fit->quality = process_quality(work->process, work->solutions);
    return true;
}

/* Multiplies or divides one of the work's settings by `ratio`, if that raises the evidence and
 * keeps it within its range. */
static void adjust(struct work *work, double *setting, double ratio, double least, double most)
{
    const double present = *setting, best = evidence_of(work);
    for (int direction = -1; direction <= 1; direction += 2) {
        *setting = present * pow(ratio, direction);
        if (*setting > least && *setting < most && evidence_of(work) > best)
            return;
    }
    *setting = present;
}

/* Makes the model linear about the present parameters, and lets the evidence say how stiff the
 * scaling function is, and how rough the sizes are if they may be so. */
static bool pose(struct work *work)
{
    struct collapse_average *fit = work->fit;
    process_pose(work->process, &fit->window, fit->parameters, work->held, &fit->function);
    adjust(work, &work->length, 1.3, LEAST_LENGTH, MOST_LENGTH);
    if (fit->noise.roughness > 0)
        adjust(work, &fit->noise.roughness, 2, 0, MOST_ROUGHNESS);
    return measure_quality(work);
}

/* Returns the largest step in units of its error. A long step is cut short, since the model is
 * linear only nearby. */
static double take_step(struct work *work, const struct process_solution *solution)
{
    struct collapse_average *fit = work->fit;
    const double limits[] = {fit->window.width, 0.2, 0.2};
    double excess = 1, largest = 0;
    for (int k = 0; k < COLLAPSE_PARAMETERS; k++) {
        excess = fmax(excess, fabs(solution->steps[k].value) / limits[k]);
        largest = fmax(largest, fabs(solution->steps[k].value) / solution->steps[k].error);
    }
    for (int k = 0; k < COLLAPSE_PARAMETERS; k++)
        fit->parameters[k] += solution->steps[k].value / excess;
    process_function(work->process, solution->heights, &fit->function);
    fit->noise.factor = process_misfit(fit->quality);
    return largest;
}

/* Gauss and Newton's method, under one generous hypothesis. */
static bool descend(struct work *work, const struct collapse_data *data, bool has_background)
{
    struct collapse_average *fit = work->fit;
    if (!window_choose(data, fit->parameters, &fit->window))
        return false;
    fit->window.has_background = has_background;
    fit->function.count = 0;
    process_pose(work->process, &fit->window, fit->parameters, (double[COLLAPSE_PARAMETERS]){0},
                 &fit->function);
    if (!isfinite(evidence_of(work)))
        return false;
    process_function(work->process, work->solutions->heights, &fit->function);
    for (int step = 0; step < MAX_STEPS; step++) {
        const double length = work->length;
        const struct process_noise noise = fit->noise;
        if (!pose(work))
            return false;
        if (take_step(work, work->solutions) < 0.2 && length == work->length &&
            noise.roughness == fit->noise.roughness &&
            fabs(log(noise.factor / fit->noise.factor)) < 0.2)
            break;
    }
    return true;
}

static struct correction_prior prior_of(size_t hypothesis)
{
    const size_t first = hypothesis % LENGTH(exponents), rest = hypothesis / LENGTH(exponents);
    return (struct correction_prior){exponents[first].omega, exponents[first].is_marginal,
                                     amplitudes[rest % LENGTH(amplitudes)],
                                     shapes[rest / LENGTH(amplitudes)]};
}

/* Amplitudes from 0.1 to 1 at L = 1 are the natural ones. */
static double weight_of(size_t hypothesis, double smallest_size)
{
    const struct correction_prior prior = prior_of(hypothesis);
    const double amplitude = prior.amplitude * pow(fmax(smallest_size, 2), prior.omega);
    return exponents[hypothesis % LENGTH(exponents)].weight *
           sqrt(fmin(amplitude / 0.1, 1) / fmax(amplitude, 1));
}

/* Solves under every hypothesis. The probabilities add up to 1, unless none has a solution. */
static void solve_all(struct work *work, struct hypothesis *mixture)
{
    double best = -INFINITY;
    for (size_t i = 0; i < HYPOTHESES; i++) {
        struct process_solution *solution = &work->solutions[i];
        if (!process_solve(work->process, prior_of(i), solution))
            *solution = (struct process_solution){.log_evidence = -INFINITY};
        mixture[i].probability =
            solution->log_evidence + log(weight_of(i, work->fit->window.smallest));
        if (mixture[i].probability > best) {
            best = mixture[i].probability;
            work->likeliest = prior_of(i);
        }
    }
    mixture_normalise(mixture, HYPOTHESES);
}

/* The mean solution, whose errors include the spread between the hypotheses. */
static void mix(struct work *work, struct process_solution *mean)
{
    struct collapse_average *fit = work->fit;
    struct hypothesis mixture[HYPOTHESES];
    solve_all(work, mixture);
    *mean = (struct process_solution){0};
    fit->amplitude = fit->slow_share = fit->background = 0;
    for (size_t i = 0; i < HYPOTHESES; i++) {
        const struct process_solution *solution = &work->solutions[i];
        const struct correction_prior prior = prior_of(i);
        const double probability = mixture[i].probability;
        for (int k = 0; k < COLLAPSE_PARAMETERS; k++) {
            mean->steps[k].value += probability * solution->steps[k].value;
            cblas_daxpy(MAX_BINS, probability, solution->responses[k], 1, mean->responses[k], 1);
        }
        cblas_daxpy(MAX_BINS, probability, solution->heights, 1, mean->heights, 1);
        fit->amplitude += probability * prior.amplitude;
        fit->slow_share += prior.omega <= SLOW_OMEGA && prior.amplitude > 0.01 ? probability : 0;
        fit->background += probability * solution->background;
    }
    for (int k = 0; k < COLLAPSE_PARAMETERS; k++) {
        if (!isnan(work->held[k]))
            continue;
        for (size_t i = 0; i < HYPOTHESES; i++)
            mixture[i].estimate = work->solutions[i].steps[k];
        mean->steps[k].error = mixture_estimate(mixture, HYPOTHESES).error;
        fit->statistical_errors[k] = process_statistical_error(work->process, mean->responses[k]);
        /* What the last step has not settled counts as an error too. */
        fit->errors[k] =
            fmax(hypot(mean->steps[k].error, mean->steps[k].value), fit->statistical_errors[k]);
    }
}

/* Reweighted or smoothed curves scatter far less than their errors. So do independent points with
 * cautious errors, but their residuals do not run alike from one to the next. */
static bool shares_errors(struct process_quality quality)
{
    return quality.chi2 < 0.6 * quality.dof && process_level(quality) > 0.9995 &&
           (quality.correlation > 2.5 || quality.chi2 * MOST_CAUTION * MOST_CAUTION < quality.dof);
}

static bool refine(struct work *work, const struct collapse_data *data, const double *start,
                   struct process_noise noise)
{
    struct collapse_average *fit = work->fit;
    memcpy(fit->parameters, start, sizeof fit->parameters);
    work->likeliest = (struct correction_prior){1, false, 0.05, shapes[0]};
    work->length = 1.5;
    fit->noise = noise;
    if (!descend(work, data, false) ||
        !descend(work, data, fit->parameters[COLLAPSE_POWER] > LEAST_GROWING_POWER))
        return false;
    /* Errors that were widened under one hypothesis would hide the need for another. */
    fit->noise.factor = 1;
    for (int round = 0; round < MAX_AVERAGES; round++) {
        const double factor = fit->noise.factor;
        struct process_solution mean;
        if (!pose(work))
            return false;
        mix(work, &mean);
        if (!measure_quality(work))
            return false;
        if (take_step(work, &mean) < 0.3 && round > 0 && fit->noise.factor < 1.3 * factor)
            break;
    }
    return true;
}

bool collapse_average(const struct collapse_data *data, const double *held,
                      struct collapse_average *fit)
{
    struct work *work = allocate(1, sizeof *work);
    work->held = held;
    work->fit = fit;
    work->process = process_create();
    double start[COLLAPSE_PARAMETERS];
    memcpy(start, fit->parameters, sizeof start);
    struct process_noise noise = {.factor = 1};
    bool ok = refine(work, data, start, noise);
    noise.is_shared = ok && shares_errors(fit->quality) && !has_resamples(data->curves);
    if (noise.is_shared)
        ok = refine(work, data, start, noise);
    /* If whole sizes miss the curve, to widen each point's error would not be enough: those errors
     * average out, and the fit would bend its corrections to the misses. */
    if (ok && process_level(fit->quality) < POOR_COLLAPSE_LEVEL) {
        const struct process_quality strict = fit->quality;
        noise.roughness = FIRST_ROUGHNESS;
        ok = refine(work, data, start, noise);
        fit->quality = strict;
    }
    for (int k = 0; k < COLLAPSE_PARAMETERS; k++)
        ok = ok && isfinite(fit->parameters[k] + fit->errors[k]);
    free(work->process);
    free(work);
    return ok;
}
