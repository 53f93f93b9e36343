#include "engine/analysis/job/disorder/quenched.h"

#include <gsl/gsl_cdf.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/job/decay.h"
#include "engine/analysis/job/disorder/averager.h"
#include "engine/analysis/job/disorder/blocked_times.h"
#include "engine/analysis/job/disorder/mean_rho.h"
#include "engine/base/memory.h"
#include "engine/model/first_order.h"

enum {
    FEW_SAMPLES = 30, /* with fewer, an error is itself uncertain by over 13% */
    /* What thermal_extrapolate leaves of the bias of a variance falls as exp(-N / (4 tau)). */
    LEAST_TAUS = 30,
    /* A slow mode that tau_int misses shows in the last term of that extrapolation. */
    LARGEST_LAST_TERM = 3, /* in errors */
    SITES_FOR_BARRIER = 256,
};

/* The deviation of the couplings over their mean, and the distance from a transition over its T. */
#define STRONG_DISORDER 0.25
#define NEAR_FIRST_ORDER 0.1

/* Of each observable. The halves of a run have the same disorder and independent thermal noise, so
 * their covariance over the realizations is the variance that the disorder alone causes. */
enum { WEIGHT, FIRST, SECOND, PRODUCT, DRIFT, TERMS };

/* A healthy job fails one of its tests for a drift about once in 10,000 times. */
#define DRIFT_LEVEL 2e-5

/* What the parts of each realization's run say when they are set against each other: how much an
 * observable varies from one realization to the next, and whether it was still relaxing. */
struct contrasts {
    const struct averager *averager;
    struct grouped sums;
    double *origins; /* of each observable: its value in the first realization */
    double *values, *row, *terms;
};

static struct contrasts contrasts_create(const struct averager *averager, size_t realizations)
{
    const size_t count = averager->thermal.observable_count;
    struct contrasts contrasts = {
        averager, grouped_create(TERMS * count, realizations, SOME_GROUPS),
        .origins = allocate((TERMS + 4) * count + averager->thermal.width, sizeof(double))};
    contrasts.values = contrasts.origins + count;
    contrasts.terms = contrasts.values + 3 * count;
    contrasts.row = contrasts.terms + TERMS * count;
    for (size_t i = 0; i < count; i++)
        contrasts.origins[i] = NAN;
    return contrasts;
}

static void contrasts_release(struct contrasts *contrasts)
{
    grouped_release(&contrasts->sums);
    free(contrasts->origins);
}

/* Adds the realization that the averager has loaded from these statistics. */
static void contrasts_add(struct contrasts *contrasts, const struct statistics *statistics)
{
    const struct thermal *thermal = &contrasts->averager->thermal;
    const struct system *system = contrasts->averager->system;
    const size_t count = thermal->observable_count;
    double *first = contrasts->values, *second = first + count, *start = second + count;
    thermal_extrapolate_half(thermal, FIRST_HALF_RUN, contrasts->row);
    thermal_values(thermal, system, contrasts->row, first);
    thermal_extrapolate_half(thermal, SECOND_HALF_RUN, contrasts->row);
    thermal_values(thermal, system, contrasts->row, second);
    thermal_row_of(thermal, system, blocks_at(&statistics->blocks, 0), NULL, contrasts->row);
    thermal_values(thermal, system, contrasts->row, start);

    memset(contrasts->terms, 0, TERMS * count * sizeof(double));
    for (size_t i = 0; i < count && statistics->count >= QUARTERS; i++) {
        if (isnan(contrasts->origins[i]))
            contrasts->origins[i] = first[i];
        double *terms = contrasts->terms + TERMS * i;
        terms[WEIGHT] = 1;
        terms[FIRST] = first[i] - contrasts->origins[i];
        terms[SECOND] = second[i] - contrasts->origins[i];
        terms[PRODUCT] = terms[FIRST] * terms[SECOND];
        terms[DRIFT] = start[i] - second[i];
    }
    grouped_add(&contrasts->sums, contrasts->terms);
}

/* Gives each observable's relative variance, cov(first, second) / mean^2, and then each
 * one's drift. */
static void contrasts_evaluate(void *context, const double *means, double count, double *values)
{
    const struct contrasts *contrasts = context;
    const size_t observables = contrasts->averager->thermal.observable_count;
    for (size_t i = 0; i < observables; i++) {
        const double *terms = means + TERMS * i, used = count * terms[WEIGHT];
        const double first = terms[FIRST] / terms[WEIGHT], second = terms[SECOND] / terms[WEIGHT];
        const double variance =
            (terms[PRODUCT] / terms[WEIGHT] - first * second) * used / (used - 1);
        values[i] =
            used > 1.5 ? variance / pow(contrasts->origins[i] + (first + second) / 2, 2) : NAN;
        values[observables + i] = terms[DRIFT] / terms[WEIGHT];
    }
}

/* Fills the relative variances, and warns of a drift. */
static void contrasts_report(const struct contrasts *contrasts, struct results *results)
{
    const size_t count = results->count;
    struct resampled *found = allocate(2 * count, sizeof *found);
    grouped_estimate(&contrasts->sums,
                     (struct grouped_function){2 * count, contrasts_evaluate, (void *)contrasts},
                     found);
    for (size_t i = 0; i < count; i++) {
        const struct observable *observable = &contrasts->averager->thermal.observables[i];
        if (!observable->quantity->is_derivative)
            results->relative_variances[i] = found[i].estimate;
        const double sigmas =
            fabs(found[count + i].estimate.value / found[count + i].estimate.error);
        if (observable->has_series && isfinite(sigmas) &&
            2 * gsl_cdf_tdist_Q(sigmas, (double)contrasts->sums.group_count - 1) < DRIFT_LEVEL)
            doubt_add(&results->summary.doubts, WARNING_DRIFT,
                      "%s drifts: over all samples, the start of the measurements differs from "
                      "their second half by %.3g sigma. Every sample has that bias, so the "
                      "errors do not show it; raise thermalization",
                      observable->name, sigmas);
    }
    free(found);
}

struct gathering {
    struct averager averager;
    struct grouped rows;
    struct blocked_times times;
    struct contrasts contrasts;
    double *mean_last;
    struct results_summary *summary;
    double thinned_rows; /* their mean number */
};

static void gather(void *context, const struct statistics *statistics)
{
    struct gathering *all = context;
    const struct averager *averager = &all->averager;
    const double share = 1 / (double)all->rows.expected;
    averager_load(&all->averager, statistics);
    grouped_add(&all->rows, averager->row);
    blocked_times_add(&all->times, statistics);
    contrasts_add(&all->contrasts, statistics);
    for (size_t i = 0; i < averager->thermal.width; i++)
        all->mean_last[i] += share * averager->last[i];

    struct energy_spread *spread = &all->summary->spread;
    struct vector covariance[ENERGIES];
    tilted_covariance(&averager->tilted, covariance);
    spread->mean = vector_add(spread->mean, share, averager->tilted.mean);
    for (int i = 0; i < ENERGIES; i++)
        spread->covariance[i] = vector_add(spread->covariance[i], share, covariance[i]);
    all->summary->sweeps += statistics->count;
    all->thinned_rows += share * (double)averager->tilted.count;
}

static double time_unit_of(const struct run *run, const struct grouped *rows)
{
    double *means = allocate(rows->width, sizeof *means);
    grouped_means(rows, means);
    const struct moments mean = {.count = 1,
                                 .mean[MOMENT_FLIPS] = means[THERMAL_MEANS + MOMENT_FLIPS]};
    free(means);
    return run_time_unit(run, &mean);
}

static void warn_of_few_samples(size_t samples, struct doubts *doubts)
{
    if (samples == 1)
        doubt_add(
            doubts, WARNING_FEW_SAMPLES,
            "these are the values of a single sample, and no average over the disorder. Errors "
            "come from the scatter of the samples, so there are none; raise disorder.samples");
    else if (samples < FEW_SAMPLES)
        doubt_add(doubts, WARNING_FEW_SAMPLES,
                  "errors come from the scatter of only %zu samples. They are widened for that, "
                  "but are rough, and rare samples may be missing; use at least %d",
                  samples, FEW_SAMPLES);
}

static void warn_of_short_samples(const struct gathering *all, double tau, struct results *results)
{
    const struct averager *averager = &all->averager;
    struct doubts *doubts = &results->summary.doubts;
    const double sweeps = (double)results->summary.sweeps / (double)results->summary.samples;
    if (isinf(tau))
        doubt_add(
            doubts, WARNING_SHORT_RUN,
            "a sample's run is too short to show its autocorrelation dying out, so the samples may "
            "be out of equilibrium, and any value may have a bias that the errors do not show. "
            "Raise sweeps and thermalization; more samples do not help");
    else if (sweeps < LEAST_TAUS * tau)
        doubt_add(
            doubts, WARNING_SHORT_RUN,
            "a sample's %.0f sweeps are under %d autocorrelation times, so heat capacities, "
            "connected susceptibilities, derivatives and reweighted values keep a bias that the "
            "errors do not show. Raise sweeps; more samples do not help",
            sweeps, LEAST_TAUS);
    double *effects = allocate(results->count, sizeof *effects);
    averager_effect(averager, averager->system, &all->rows, all->mean_last, effects);
    for (size_t i = 0; i < results->count && results->summary.samples >= FEW_SAMPLES; i++)
        if (fabs(effects[i]) > LARGEST_LAST_TERM * results->values[i].estimate.error)
            doubt_add(doubts, WARNING_SHORT_RUN,
                      "%s still depends on the length of a sample's run by more than its error, "
                      "so a bias may be left in it. Raise sweeps; more samples do not help",
                      averager->thermal.observables[i].name);
    free(effects);
}

/* Disorder rounds a transition of first order on a plane, but weak disorder does so only on large
 * lattices, and in space it may not at all. A sample that is held in one phase looks healthy. */
static void warn_of_first_order(const struct system *system, struct doubts *doubts)
{
    const double p = system->disorder.probability;
    struct system clean = {.states = {system->states[0], system->states[1]},
                           .geometry = system->geometry,
                           .scale = system->scale};
    double step = 0, size = 0;
    for (int field = 0; field < SPIN_FIELDS; field++) {
        const double first = system->sets[0].of[field], second = system->sets[1].of[field];
        clean.couplings.of[field] = first + p * (second - first);
        step += fabs(second - first);
        size += fabs(clean.couplings.of[field]);
    }
    const bool is_rounded = system->geometry.lattice->dimensions == 2 &&
                            step * sqrt(p * (1 - p)) > STRONG_DISORDER * size;
    if (!is_rounded && system_sites(system) >= SITES_FOR_BARRIER && is_known_first_order(&clean) &&
        fabs(first_order_point_of(&clean).ratio - 1) < NEAR_FIRST_ORDER)
        doubt_add(
            doubts, WARNING_METASTABLE,
            "with its mean couplings on every bond, this model would be near a transition of first "
            "order, and this disorder may not remove it. Samples may then stay in the phase that "
            "they start in; run the job from each start with the same seed, and compare");
}

static void report(const struct run *run, const struct gathering *all, struct results *results,
                   double *longest)
{
    struct results_summary *summary = &results->summary;
    averager_estimate(&all->averager, run->system, &all->rows, results->values);
    summary->time_unit = time_unit_of(run, &all->rows);
    const double tau = blocked_times_report(&all->times, results);
    *longest = isfinite(tau) ? tau : 0;
    const double taus = (double)summary->sweeps / (double)summary->samples / fmax(tau, 0.5);
    summary->reach = tilted_reach((size_t)round(all->thinned_rows), taus);
    contrasts_report(&all->contrasts, results);
    warn_of_few_samples(summary->samples, &summary->doubts);
    warn_of_short_samples(all, tau, results);
    warn_of_first_order(run->system, &summary->doubts);
    /* A frozen run has no error. Frozen samples still scatter, and so have one. */
    if (tau == 0)
        doubt_raise(&summary->doubts, (struct doubt){WARNING_CONSTANT_SERIES, .kind = DOUBT_GRAVE},
                    "nothing changes within any sample, so there are no autocorrelation times, and "
                    "the samples may be stuck where they started");
}

static bool add_correlation_lengths(const struct run *run, struct results *results,
                                    struct error *error)
{
    struct statics statics;
    if (!layout_find(run->layout, &correlation_extra))
        return true;
    if (!realizations_statics(&run->realizations, run->layout->extra_channels, &statics, error))
        return false;
    decays_fill(run, &statics, results->values, &results->summary.doubts);
    statics_release(&statics);
    return true;
}

static bool add_tau_exp(const struct run *run, struct results_summary *summary, struct error *error)
{
    const struct observable leading = observable_of("energy", leading_field(run->system));
    struct rho_curve curve;
    const bool ok =
        mean_rho_analyse(run, &leading, summary->tau_int, summary->time_unit, &curve, error);
    summary->tau_exp = curve.tau_exp;
    if (!isnan(summary->tau_int.estimate.value))
        doubt_copy(&summary->doubts, doubt_find(&curve.doubts, WARNING_NO_TAU_EXP));
    rho_curve_release(&curve);
    return ok;
}

bool disorder_analyse(const struct run *run, struct results *results, double *longest,
                      struct error *error)
{
    struct results_summary *summary = &results->summary;
    summary->samples = realizations_begun(&run->realizations);
    summary->series_sweeps = series_length(&run->series);
    summary->spread.theta = theta_of(run->system);
    if (summary->samples == 0) {
        doubt_add(&summary->doubts, WARNING_NO_DATA, "no sweep has been measured yet");
        return true;
    }
    struct gathering all = {
        averager_create(run->system, run->layout, run->observables, run->observable_count),
        .summary = summary};
    all.rows = grouped_create(all.averager.thermal.width, summary->samples, MANY_GROUPS);
    all.times = blocked_times_create(run);
    all.contrasts = contrasts_create(&all.averager, summary->samples);
    all.mean_last = allocate(all.rows.width, sizeof(double));
    const bool ok = realizations_walk(&run->realizations, gather, &all, error);
    if (ok)
        report(run, &all, results, longest);
    free(all.mean_last);
    contrasts_release(&all.contrasts);
    blocked_times_release(&all.times);
    grouped_release(&all.rows);
    averager_release(&all.averager);
    return ok && add_tau_exp(run, summary, error) && add_correlation_lengths(run, results, error);
}

bool disorder_reweight(const struct run *run, const struct system *target, struct results *results,
                       struct error *error)
{
    struct results_summary *summary = &results->summary;
    if (summary->samples == 0)
        return true;
    const struct tilt tilt = tilt_of(run->system, target, theta_of(target));
    const double own = run->system->scale.temperature, wanted = target->scale.temperature;
    /* The distance is |own / wanted - 1| times the deviation of theta . x. */
    const struct energy_spread *spread = &summary->spread;
    const double width = fmax(energy_deviation(spread, spread->theta), 2 * summary->reach),
                 most = energy_is_frozen(spread, spread->theta) ? 0 : summary->reach / width;
    if (!(fabs(own / wanted - 1) <= most)) {
        doubt_add(&summary->doubts, WARNING_POOR_OVERLAP,
                  "what each sample keeps at T = %g reaches from about %.5g to %.5g, so there "
                  "are no values at T = %g. Run nearer, or use a scan",
                  own, own / (1 + most), own / (1 - most), wanted);
        return true;
    }
    struct averager averager =
        averager_create(run->system, run->layout, run->observables, run->observable_count);
    const bool ok = averager_reweight(&averager, &run->realizations, summary->reach, &tilt, 1,
                                      results->values, error);
    averager_release(&averager);
    return ok;
}
