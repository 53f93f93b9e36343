/* The excursions into the tails of the energy that the runs may just have missed.
 *
 * Away from a run, much of the scatter of a reweighted average comes from energies that the run
 * visits about once. If it never got there, its variances are low, and its jackknife errors are far
 * too small. The samples in the tail cannot show that, so the bulk has to say where the tail lies.
 * An error must then be at least what one more excursion to there would change. */
#pragma once

#include "engine/analysis/job/reweight/histogram.h"

struct excursion {
    struct vector energy;   /* x - origin */
    double log_denominator; /* log D(x); see free_energy.h */
    double length;          /* in samples */
    double own_weight;      /* the share that each of its samples has in its run's own averages */
};

struct excursions {
    const struct histogram *histogram;
    const double *log_denominators; /* from free_energy_denominators */
    size_t count;
    struct excursion *items;
};

/* One to each side of each canonical run. It borrows both arguments. The caller frees the items. */
struct excursions excursions_predict(const struct histogram *histogram,
                                     const double *log_denominators);

/* The factor by which jackknife errors at theta must be widened. It is 1 at a run's own theta, and
 * wherever the tail of one run lies in the bulk of another. */
double excursions_widening(const struct excursions *excursions, struct vector theta);

/* The same for many short runs that are each reweighted by themselves, as realizations are. These
 * are sums over the runs, for y = step . x measured from each run's mean. They start as zeros. */
struct short_runs {
    double count;
    double square, cube, fourth;     /* the means of these powers of y */
    double log_mean, mean, variance; /* log <exp y>, and the moments of y after reweighting */
};

/* `energies` are x minus its mean, and `weights` are proportional to exp(y). */
void short_runs_add(struct short_runs *sums, struct vector step, const struct vector *energies,
                    const double *weights, size_t count);

/* The least relative error of a reweighted variance, if each run has so many independent samples.
 */
double short_runs_least_error(const struct short_runs *sums, double independent);
