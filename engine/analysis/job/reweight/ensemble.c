#include "engine/analysis/job/reweight/ensemble.h"

#include <stdlib.h>

#include "engine/analysis/job/reweight/free_energy.h"
#include "engine/base/memory.h"

/* Errors rest on the squares of the weights w. With s the sum of w^2 over one of the RESAMPLES
 * parts, (sum of s)^2 / (sum of s^2) must reach the first of these, which also allows for
 * autocorrelation. Kish's effective sample size, (sum of w)^2 / (sum of w^2), must reach the
 * second. */
#define MIN_EFFECTIVE_PARTS 14
#define MIN_EFFECTIVE_SAMPLES 50

/* For energy_reach_squared. Even a short run is trusted for half a deviation. */
#define LEAST_RUN_REACH 0.5

/* The edges of a multicanonical run are its outermost samples on each side: this share, or at least
 * MIN_TAIL_SAMPLES. They may carry this much of the weight. */
#define EDGE_SHARE 1e-3
#define MAX_EDGE_WEIGHT 0.02

#define SAME_THETA 1e-20 /* as the square of a distance */

/* A cell whose samples each weigh less than the heaviest by this logarithm adds nothing. */
#define NEGLIGIBLE_LOG_WEIGHT (-45)

static double place_of(const struct histogram *histogram, size_t cell)
{
    return (double)histogram->cells[cell].place[0];
}

/* The place along the first axis, times `sign`, below which the cells are an edge. The last level
 * of a spectrum is well visited, and so is none. */
static double find_edge(const struct histogram *histogram, double sign)
{
    const double wanted = fmax(EDGE_SHARE * histogram->runs->counts[RESAMPLES], MIN_TAIL_SAMPLES);
    for (double passed = 0, edge = -INFINITY;;) {
        double next = INFINITY, count = 0;
        for (size_t cell = 0; cell < histogram->cell_count; cell++) {
            const double place = sign * place_of(histogram, cell);
            if (place > edge && place <= next) {
                count = histogram->cells[cell].count + (place == next ? count : 0);
                next = place;
            }
        }
        passed += count;
        if (passed > wanted || count == 0)
            return next;
        edge = next;
    }
}

void ensemble_create(struct ensemble *ensemble, const struct histogram *histogram)
{
    *ensemble =
        (struct ensemble){.histogram = histogram,
                          .log_denominators = free_energy_denominators(histogram),
                          .moments = blocks_create(histogram->layout.spin_extras, RESAMPLES + 1)};
    ensemble->excursions = excursions_predict(histogram, ensemble->log_denominators);
    const bool has_edges = layout_is_weighted(&histogram->layout);
    ensemble->edges[0] = has_edges ? find_edge(histogram, 1) : -INFINITY;
    ensemble->edges[1] = has_edges ? -find_edge(histogram, -1) : INFINITY;
}

void ensemble_release(struct ensemble *ensemble)
{
    free(ensemble->excursions.items);
    free(ensemble->log_denominators);
    blocks_release(&ensemble->moments);
}

static double log_weight(const struct ensemble *ensemble, struct vector theta, size_t cell,
                         size_t resample)
{
    return cell_log_weight(ensemble->histogram, ensemble->log_denominators, theta, cell, resample);
}

/* With y = direction . x, the slope of <A> is <A y> - <A> <y>. `sums` are weighted, and `tilted`
 * are the same sums with each sample also times y. It leaves the means in `sums`. */
static void store_averages(struct ensemble *ensemble, size_t resample, double *sums,
                           const double *tilted)
{
    const struct histogram *histogram = ensemble->histogram;
    const double total = sums[TERM_COUNT];
    for (size_t i = 0; i < histogram->width; i++)
        sums[i] /= total;
    terms_to_moments(sums, 1, histogram->channel_origins, histogram->layout.spin_extras,
                     blocks_at(&ensemble->moments, resample));
    for (int i = 0; i < MOMENT_BONDS; i++)
        ensemble->slopes[resample][i] =
            (tilted[TERM_MOMENTS + i] - sums[TERM_MOMENTS + i] * tilted[TERM_COUNT]) / total;
}

/* The outer run beyond which theta lies. NULL if it is at a run, or between two. */
static const struct pooled_run *run_passed(const struct histogram *histogram, struct vector theta)
{
    const struct pooled_run *first = histogram->runs, *last = first + histogram->run_count - 1;
    const struct vector from_first = vector_add(theta, -1, first->spread.theta),
                        from_last = vector_add(theta, -1, last->spread.theta);
    if (vector_dot(from_first, from_last) <= SAME_THETA)
        return NULL;
    return vector_dot(from_first, from_first) < vector_dot(from_last, from_last) ? first : last;
}

/* Between two runs no weight can be large. Beyond the last, a run that by chance never got to where
 * they are has smooth weights and too small an error, so its weights cannot be the only judge. The
 * square of the distance is (the step in theta) . (the step in <x>). */
static bool is_within_reach(const struct pooled_run *run, struct vector theta, struct vector mean)
{
    const double square = vector_dot(vector_add(theta, -1, run->spread.theta),
                                     vector_add(mean, -1, run->spread.mean));
    return square <=
           energy_reach_squared(pooled_run_independent(run), MIN_TAIL_SAMPLES, LEAST_RUN_REACH);
}

bool ensemble_supports(const struct ensemble *ensemble, const struct system *system)
{
    const struct vector theta = theta_of(system);
    const struct histogram *histogram = ensemble->histogram;
    const struct pooled_run *passed = run_passed(histogram, theta);
    const bool is_weighted = layout_is_weighted(&histogram->layout);
    if (is_weighted && !passed)
        return true;
    if (passed && histogram->cell_count < 2) /* one cell has no width to extrapolate from */
        return false;
    const double heaviest = heaviest_log_weight(histogram, ensemble->log_denominators, theta);
    struct vector sum = {{0}};
    double weights = 0, at_edges = 0, squares[RESAMPLES + 1] = {0}, fourths = 0;
    for (size_t cell = 0; cell < histogram->cell_count; cell++) {
        const double exponent = log_weight(ensemble, theta, cell, RESAMPLES) - heaviest;
        if (exponent < NEGLIGIBLE_LOG_WEIGHT)
            continue;
        const double weight = exp(exponent);
        const double mass = weight * histogram_sums(histogram, cell, RESAMPLES)[TERM_COUNT];
        const double place = place_of(histogram, cell), each = mass / histogram->cells[cell].count;
        weights += mass;
        at_edges += place < ensemble->edges[0] || place > ensemble->edges[1] ? mass : 0;
        sum = vector_add(sum, weight, histogram->cells[cell].energy_sum);
        for (size_t part = 0; part <= RESAMPLES; part++)
            squares[part] += each * weight * histogram_sums(histogram, cell, part)[TERM_COUNT];
    }
    for (size_t part = 0; part < RESAMPLES; part++)
        fourths += squares[part] * squares[part];
    if (!(weights > 0 && weights * weights >= MIN_EFFECTIVE_SAMPLES * squares[RESAMPLES] &&
          squares[RESAMPLES] * squares[RESAMPLES] >= MIN_EFFECTIVE_PARTS * fourths))
        return false;
    if (is_weighted)
        return at_edges <= MAX_EDGE_WEIGHT * weights;
    return !passed ||
           is_within_reach(passed, theta, vector_add(histogram->origin, 1 / weights, sum));
}

bool ensemble_move(struct ensemble *ensemble, const struct system *system, struct vector direction)
{
    const struct histogram *histogram = ensemble->histogram;
    const size_t width = histogram->width;
    const struct vector theta = theta_of(system);
    const double heaviest = heaviest_log_weight(histogram, ensemble->log_denominators, theta);
    ensemble->system = *system;
    ensemble->is_supported = ensemble_supports(ensemble, system);
    if (!ensemble->is_supported)
        return false;
    ensemble->widening = excursions_widening(&ensemble->excursions, theta);

    double *all_sums = allocate((RESAMPLES + 1) * width, 2 * sizeof *all_sums);
    for (size_t cell = 0; cell < histogram->cell_count; cell++) {
        if (log_weight(ensemble, theta, cell, RESAMPLES) - heaviest < NEGLIGIBLE_LOG_WEIGHT)
            continue;
        const double tilt = vector_dot(direction, histogram_energy(histogram, cell));
        const double *whole = histogram_sums(histogram, cell, RESAMPLES);
        for (size_t resample = 0; resample <= RESAMPLES; resample++) {
            const double weight = exp(log_weight(ensemble, theta, cell, resample) - heaviest);
            const double *part = histogram_sums(histogram, cell, resample),
                         left_out = resample < RESAMPLES;
            double *sums = all_sums + 2 * resample * width, *tilted = sums + width;
            for (size_t i = 0; i < width; i++) {
                const double term = weight * (whole[i] - left_out * part[i]);
                sums[i] += term;
                tilted[i] += tilt * term;
            }
        }
    }
    for (size_t resample = 0; resample <= RESAMPLES; resample++) {
        double *sums = all_sums + 2 * resample * width;
        store_averages(ensemble, resample, sums, sums + width);
        if (system_is_in_field(system))
            ensemble->spread =
                field_sums_evaluate(sums + histogram->field_sums, histogram->origin, system,
                                    &histogram->layout, blocks_at(&ensemble->moments, resample));
    }
    free(all_sums);
    if (!system_is_in_field(system))
        ensemble->spread =
            energy_spread_of(system, &histogram->layout, blocks_at(&ensemble->moments, RESAMPLES));
    return true;
}

/* Finds p in T factor^p, to 1%. Support may come back further out, so this doubles p until the
 * first failure, and bisects only then. */
double ensemble_reach(const struct ensemble *ensemble, const struct system *system, double factor)
{
    double reached = 0, beyond = 1;
    for (double trial = 1e-6; beyond - reached > 0.01 * beyond && trial >= 1e-6;) {
        const struct system moved =
            system_at_temperature(system, system->scale.temperature * pow(factor, trial));
        if (ensemble_supports(ensemble, &moved))
            reached = trial;
        else
            beyond = trial;
        trial = fmin(2 * trial, (reached + beyond) / 2);
    }
    return system->scale.temperature * pow(factor, reached);
}

struct resampled ensemble_estimate(const struct ensemble *ensemble,
                                   const struct observable *observable)
{
    if (!ensemble->is_supported || observable_kind(observable) != EXTRA_OF_SPINS)
        return NO_RESAMPLED;
    double values[RESAMPLES + 1];
    for (size_t i = 0; i <= RESAMPLES; i++)
        values[i] = observable_value(observable, blocks_at(&ensemble->moments, i),
                                     ensemble->slopes[i], &ensemble->system);
    struct resampled out = resampled_of(values[RESAMPLES], values, RESAMPLES);
    /* What is constant differs between the resamples by rounding alone. */
    if (out.estimate.error < 1e-13 * fabs(out.estimate.value))
        out = (struct resampled){.estimate = {out.estimate.value, NAN}};
    return resampled_map(&out, out.estimate.value, ensemble->widening);
}
