#include "engine/analysis/job/reweight/excursions.h"

#include <gsl/gsl_cdf.h>
#include <stdlib.h>

#include "engine/analysis/job/reweight/free_energy.h"
#include "engine/base/memory.h"

/* An excursion is placed where a run should get EXPECTED_BEYOND times, and counts EXCURSIONS times.
 * Both are calibrated; see docs/calibration.md. */
#define EXPECTED_BEYOND 0.3
#define EXCURSIONS 1.3

/* What every short run misses is a bias, which more runs do not lower. Extrapolating in the length
 * recovers about as much of the tail as a run this many times as long would see. */
#define MOST_POOLED_RUNS 100

/* The distribution, at some theta, of the energy s along the histogram's first axis. */
struct shape {
    double log_sum; /* of the weights */
    double mean, variance, skewness, kurtosis;
    struct vector centre, slope; /* the mean of x at s is centre + slope (s - mean) */
};

static double along_axis(const struct histogram *histogram, struct vector energy)
{
    return vector_dot(histogram->axes[0], energy);
}

static struct shape shape_at(const struct excursions *excursions, struct vector theta,
                             size_t resample)
{
    const struct histogram *histogram = excursions->histogram;
    const double heaviest = heaviest_log_weight(histogram, excursions->log_denominators, theta);
    double *masses = allocate(histogram->cell_count, sizeof *masses), total = 0;
    struct shape shape = {0};
    for (size_t cell = 0; cell < histogram->cell_count; cell++) {
        const double exponent =
            cell_log_weight(histogram, excursions->log_denominators, theta, cell, resample);
        masses[cell] = exp(exponent - heaviest) * histogram_kept(histogram, cell, resample);
        total += masses[cell];
        shape.centre = vector_add(shape.centre, masses[cell], histogram_energy(histogram, cell));
    }
    shape.log_sum = heaviest + log(total);
    shape.centre = vector_add((struct vector){{0}}, 1 / total, shape.centre);
    shape.mean = along_axis(histogram, shape.centre);
    for (size_t cell = 0; cell < histogram->cell_count; cell++) {
        const struct vector apart = vector_add(histogram_energy(histogram, cell), -1, shape.centre);
        const double s = along_axis(histogram, apart), share = masses[cell] / total;
        shape.slope = vector_add(shape.slope, share * s, apart);
        shape.variance += share * s * s;
        shape.skewness += share * s * s * s;
        shape.kurtosis += share * s * s * s * s;
    }
    free(masses);
    shape.slope = vector_add((struct vector){{0}}, 1 / shape.variance, shape.slope);
    shape.skewness /= pow(shape.variance, 1.5);
    shape.kurtosis /= pow(shape.variance, 2);
    return shape;
}

/* How many deviations above its mean a run of n independent samples should just get.
 *
 * One peak with the skewness g has that quantile at z + g (z^2 - 1) / 6, where a normal one has it
 * at z (Cornish and Fisher). Two sharp peaks end at (g + sqrt(g^2 + 4)) / 2. With the kurtosis k,
 * (k - g^2 - 1) / 2 is 0 for these, and 1 for a normal or a Poisson distribution. A run that missed
 * its tail has a low k too, so about one error is added to that measure. */
static double tail_distance(double g, double k, double n)
{
    const double z = gsl_cdf_ugaussian_Qinv(EXPECTED_BEYOND / fmax(n, 1));
    const double one_peak = z + g * (z * z - 1) / 6, two_peaks = (g + hypot(g, 2)) / 2;
    const double oneness = fmin((k - g * g - 1) / 2 + (1 + pow(g, 4)) * sqrt(6 / n), 1);
    return two_peaks + oneness * oneness * fmax(one_peak - two_peaks, 0);
}

/* The largest sign * s if that is the last level of the spectrum, as it is taken to be if it is
 * well visited. Otherwise infinity. */
static double end_of_spectrum(const struct histogram *histogram, double sign)
{
    double furthest = -INFINITY, count = 0;
    for (size_t cell = 0; cell < histogram->cell_count; cell++) {
        const double s = sign * along_axis(histogram, histogram_energy(histogram, cell));
        if (s > furthest) {
            furthest = s;
            count = histogram->cells[cell].count;
        }
    }
    return count >= MIN_TAIL_SAMPLES ? furthest : INFINITY;
}

/* D(x) = sum over runs of N_k exp(theta_k . x) / (the sum of the weights at theta_k). */
static double log_denominator_at(const struct histogram *histogram, const struct shape *shapes,
                                 struct vector energy)
{
    double largest = -INFINITY, sum = 0;
    for (size_t k = 0; k < histogram->run_count; k++) {
        const struct pooled_run *run = &histogram->runs[k];
        const double exponent = vector_dot(run->spread.theta, energy) - shapes[k].log_sum,
                     next = fmax(largest, exponent);
        sum = sum * exp(largest - next) + run->counts[RESAMPLES] * exp(exponent - next);
        largest = next;
    }
    return largest + log(sum);
}

struct excursions excursions_predict(const struct histogram *histogram,
                                     const double *log_denominators)
{
    struct excursions out = {histogram, log_denominators,
                             .items = allocate(2 * histogram->run_count, sizeof *out.items)};
    if (layout_is_weighted(&histogram->layout))
        return out;
    struct shape *shapes = allocate(histogram->run_count, sizeof *shapes);
    for (size_t k = 0; k < histogram->run_count; k++)
        shapes[k] = shape_at(&out, histogram->runs[k].spread.theta, RESAMPLES);
    for (int sign = -1; sign <= 1; sign += 2) {
        const double end = end_of_spectrum(histogram, sign);
        for (size_t k = 0; k < histogram->run_count; k++) {
            const struct shape *shape = &shapes[k];
            const double samples = histogram->runs[k].counts[RESAMPLES],
                         independent = pooled_run_independent(&histogram->runs[k]),
                         skewness = sign * shape->skewness;
            if (!(shape->variance > 0))
                continue;
            double distance =
                sqrt(shape->variance) * tail_distance(skewness, shape->kurtosis, independent);
            if (skewness < 0) /* the long tail of a cold run has gaps, which are no ends */
                distance = fmin(distance, end - sign * shape->mean);
            const struct vector energy = vector_add(shape->centre, sign * distance, shape->slope);
            out.items[out.count++] =
                (struct excursion){energy, log_denominator_at(histogram, shapes, energy),
                                   samples / independent, 1 / samples};
        }
    }
    free(shapes);
    return out;
}

/* What an excursion would weigh at theta, beyond what it weighs in its own run. Such parts of an
 * error add in squares. */
static double excess_weight(const struct excursion *item, struct vector theta, double log_sum)
{
    const double each = exp(vector_dot(theta, item->energy) - item->log_denominator - log_sum);
    return item->length * sqrt(fmax(each * each - item->own_weight * item->own_weight, 0));
}

/* A weight w at s changes the variance of s by w ((s - mean)^2 - variance). The share by which the
 * jackknife falls short of that is taken to hold for every observable. */
double excursions_widening(const struct excursions *excursions, struct vector theta)
{
    const struct shape shape = shape_at(excursions, theta, RESAMPLES);
    double change = 0;
    for (size_t i = 0; i < excursions->count; i++) {
        const struct excursion *item = &excursions->items[i];
        const double s = along_axis(excursions->histogram, item->energy) - shape.mean;
        change =
            hypot(change, excess_weight(item, theta, shape.log_sum) * (s * s - shape.variance));
    }
    if (change == 0)
        return 1;
    double variances[RESAMPLES];
    for (size_t resample = 0; resample < RESAMPLES; resample++)
        variances[resample] = shape_at(excursions, theta, resample).variance;
    return fmax(EXCURSIONS * change / jackknife_error(variances, RESAMPLES), 1);
}

void short_runs_add(struct short_runs *sums, struct vector step, const struct vector *energies,
                    const double *weights, size_t count)
{
    double total = 0, first = 0, second = 0, largest = -INFINITY, heaviest = 0;
    for (size_t i = 0; i < count; i++) {
        const double y = vector_dot(step, energies[i]), share = y * y / (double)count;
        sums->square += share;
        sums->cube += share * y;
        sums->fourth += share * y * y;
        total += weights[i];
        first += weights[i] * y;
        second += weights[i] * y * y;
        largest = MAX(largest, y);
        heaviest = MAX(heaviest, weights[i]);
    }
    sums->count++;
    sums->log_mean += largest + log(total / heaviest / (double)count);
    sums->mean += first / total;
    sums->variance += second / total - pow(first / total, 2);
}

double short_runs_least_error(const struct short_runs *sums, double independent)
{
    const double runs = sums->count, pooled = fmin(runs, MOST_POOLED_RUNS),
                 square = sums->square / runs;
    const double y =
        sqrt(square) * tail_distance(sums->cube / runs / pow(square, 1.5),
                                     sums->fourth / runs / (square * square), independent * pooled);
    /* One excursion takes only odds / (1 + odds) of its run's weight, but the bias of the runs
     * without one grows as the odds. This is the geometric mean of the two. */
    const double odds = sqrt(fmax(expm1(2 * (y - sums->log_mean / runs)), 0)) / independent,
                 weight = odds / sqrt(1 + odds) / pooled;
    return EXCURSIONS * weight * (pow(y - sums->mean / runs, 2) / (sums->variance / runs) - 1);
}
