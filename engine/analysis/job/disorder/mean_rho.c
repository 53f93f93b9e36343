#include "engine/analysis/job/disorder/mean_rho.h"

#include <stdlib.h>

#include "engine/analysis/job/dynamics/observed.h"
#include "engine/analysis/job/samples.h"
#include "engine/analysis/statistics/grouped.h"
#include "engine/analysis/statistics/series/autocorrelation.h"
#include "engine/analysis/statistics/series/modes.h"
#include "engine/base/memory.h"

enum { LEAST_LAGS = 11, MOST_LAGS = 1 << 16 };

struct rho_average {
    const struct run *run;
    const struct observable *observable;
    struct tau_int tau; /* in measurements */
    size_t lag_count;
    uint64_t length; /* of all the series that are used */
};

static bool is_used(const struct rho_average *averaging, size_t realization)
{
    return averaging->run->series.lengths[realization] >= 2 * averaging->lag_count;
}

/* One realization's series, as the only replica of another. */
struct single {
    const struct series *all;
    size_t realization;
    double mean, scatter;
};

static bool read_single(void *context, size_t replica, uint64_t start, size_t count,
                        double *const *columns, struct error *error)
{
    (void)replica;
    const struct single *single = context;
    return single->all->read(single->all->context, single->realization, start, count, columns,
                             error);
}

static void add_scatter(void *context, const struct segment *segment)
{
    struct single *single = context;
    for (size_t i = 0; i < segment->count; i++)
        single->scatter += pow(segment->columns[0][i] - single->mean, 2);
}

/* `covariance` has room for `room` lags, a power of two. */
static bool autocovariance_of(const struct rho_average *averaging, struct single *single,
                              size_t room, double *covariance, struct error *error)
{
    const struct realizations *realizations = &averaging->run->realizations;
    struct statistics statistics;
    bool ok = realizations->read(realizations->context, single->realization, &statistics, error);
    const size_t track = blocking_find(
        &statistics.blocking, blocking_track_of(averaging->observable, averaging->run->system));
    single->mean = ok && track < statistics.blocking.count
                       ? blocking_mean(&statistics.blocking, statistics.count, track)
                       : NAN;
    /* The noise of that mean lowers the covariance at every lag by 2 tau_int / N of the variance.
     */
    const double lost = fmin(2 * averaging->tau.estimate.value / (double)statistics.count, 0.5);
    statistics_release(&statistics);

    const struct series series = {1, 1, &single->all->lengths[single->realization], read_single,
                                  single};
    ok = ok && series_walk(&series, ROWS_AT_ONCE, add_scatter, single, error) &&
         (!(single->scatter > 0) ||
          autocorrelation_compute(&series, &single->mean, room, &covariance, error));
    const double variance = single->scatter / (double)*series.lengths;
    for (size_t lag = 0; ok && lag < averaging->lag_count; lag++)
        covariance[lag] = variance > 0 ? variance * (covariance[lag] + lost / (1 - lost)) : 0;
    return ok;
}

static bool gather(const struct rho_average *averaging, struct grouped *covariances,
                   struct error *error)
{
    const struct run *run = averaging->run;
    size_t room = 1;
    while (room < averaging->lag_count)
        room *= 2;
    double *covariance = allocate(room, sizeof *covariance);
    struct observed *observed =
        observed_create(&run->series, run->layout, averaging->observable, 1);
    bool ok = true;
    for (size_t i = 0; ok && i < run->series.replica_count; i++) {
        if (!is_used(averaging, i))
            continue;
        ok = autocovariance_of(averaging, &(struct single){&observed->series, .realization = i},
                               room, covariance, error);
        if (ok)
            grouped_add(covariances, covariance);
    }
    observed_destroy(observed);
    free(covariance);
    return ok;
}

/* Gives rho at each lag, and then the time of each fit. */
static void evaluate(void *context, const double *covariance, double count, double *values)
{
    (void)count;
    const struct rho_average *averaging = context;
    for (size_t lag = 0; lag < averaging->lag_count; lag++)
        values[lag] = covariance[lag] / covariance[0];
    struct tau_exp fits = NO_TAU_EXP;
    if (covariance[0] > 0)
        tau_exp_scan(values, averaging->length, averaging->tau.estimate.value, &fits);
    for (size_t i = 0; i < TAU_EXP_MAX_FITS; i++)
        values[averaging->lag_count + i] = i < fits.count ? fits.fits[i].tau.value : NAN;
}

/* `lags` holds rho. The noise of tau_int counts as independent, since it comes from all
 * realizations, of which few may store a series. */
static void measure_noise(const struct bands *bands, const struct resampled *lags,
                          struct band_noise *out)
{
    struct resampled means[MAX_BANDS] = {0};
    for (size_t i = 0; i < bands->count; i++) {
        const double weights[] = {1, 1 / (double)band_width(bands, i)};
        for (size_t lag = bands->edges[i] + 1; lag <= bands->edges[i + 1]; lag++)
            means[i] =
                resampled_sum((const struct resampled *[]){&means[i], &lags[lag]}, weights, 2);
    }
    *out = (struct band_noise){0};
    for (size_t i = 0; i < bands->count; i++)
        for (size_t j = 0; j < bands->count; j++)
            out->covariance[i][j] = resampled_covariance(&means[i], &means[j]);
}

/* `found` is as evaluate lists it. The errors of the scan know only the thermal noise, so they give
 * way to those of the jackknife. */
static void fit_decay(const struct rho_average *averaging, const struct resampled *found,
                      struct rho_curve *out)
{
    struct tau_exp *decay = &out->tau_exp;
    const double *rho = out->lags.rho;
    if (isnan(rho[0]) ||
        !tau_exp_scan(rho, averaging->length, averaging->tau.estimate.value, decay))
        return;
    for (size_t i = 0; i < decay->count; i++)
        decay->fits[i].tau.error = found[averaging->lag_count + i].estimate.error;
    const struct bands bands = modes_bands(&averaging->tau, averaging->lag_count - 1);
    struct band_noise noise;
    measure_noise(&bands, found, &noise);
    if (!modes_fit(rho, averaging->length, &averaging->tau, &bands, &noise, decay) ||
        decay->preferred < 0)
        return;
    const struct tau_exp_fit *fit = &decay->fits[decay->preferred];
    for (size_t lag = fit->t_min; lag <= fit->t_max && lag < out->lags.count; lag++)
        out->lags.fitted[lag] = fit->amplitude * exp(-(double)lag / fit->tau.value);
}

static void describe(struct rho_average *averaging, const struct grouped *covariances,
                     struct rho_curve *out)
{
    const size_t count = averaging->lag_count;
    struct resampled *found = allocate(count + TAU_EXP_MAX_FITS, sizeof *found);
    grouped_estimate(covariances,
                     (struct grouped_function){count + TAU_EXP_MAX_FITS, evaluate, averaging},
                     found);
    out->lags = rho_lags_create(count);
    for (size_t lag = 0; lag < count; lag++) {
        out->lags.rho[lag] = found[lag].estimate.value;
        out->lags.error[lag] = lag > 0 ? found[lag].estimate.error : 0;
    }
    fit_decay(averaging, found, out);
    tau_exp_to_sweeps(&out->tau_exp, out->time_unit);
    free(found);
}

bool mean_rho_analyse(const struct run *run, const struct observable *observable,
                      struct tau_int tau, double time_unit, struct rho_curve *out,
                      struct error *error)
{
    *out = (struct rho_curve){.time_unit = time_unit, .tau_int = tau, .tau_exp = NO_TAU_EXP};
    struct rho_average averaging = {run, observable, .tau = tau_int_in_sweeps(tau, 1 / time_unit)};
    if (isnan(tau.estimate.value)) {
        doubt_about(&out->doubts, TAU_EXP, WARNING_NO_TAU_EXP,
                    "%s has no tau_int so far, and so no autocorrelation function and no tau_exp",
                    observable->name);
        return true;
    }
    averaging.lag_count =
        MAX(MAX(tau.window + 1, (size_t)(TAU_EXP_REACH * averaging.tau.estimate.value) + 3),
            LEAST_LAGS);
    size_t used = 0;
    for (size_t i = 0; i < run->series.replica_count && averaging.lag_count <= MOST_LAGS; i++) {
        used += is_used(&averaging, i);
        averaging.length += is_used(&averaging, i) ? run->series.lengths[i] : 0;
    }
    out->series_sweeps = averaging.length;
    struct grouped covariances = grouped_create(averaging.lag_count, used, FEW_GROUPS);
    const bool ok = used == 0 || gather(&averaging, &covariances, error);
    if (ok && used > 0)
        describe(&averaging, &covariances, out);
    grouped_release(&covariances);
    if (used < 2)
        doubt_about(&out->doubts, TAU_EXP, WARNING_NO_TAU_EXP,
                    "%s has no tau_exp: that takes two samples with a stored series of %zu sweeps, "
                    "and there are %zu. Lower disorder.series_every, or raise keep_series",
                    observable->name, 2 * averaging.lag_count, used);
    else if (out->tau_exp.preferred < 0)
        doubt_about(&out->doubts, TAU_EXP, WARNING_NO_TAU_EXP,
                    "%s has no tau_exp: the stored series show no stable tail to fit. Lower "
                    "disorder.series_every, or raise keep_series",
                    observable->name);
    return ok;
}
