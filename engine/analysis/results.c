#include "engine/analysis/results.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/observed.h"
#include "engine/analysis/rho_error.h"
#include "engine/base/memory.h"

/* By then the start has been forgotten to one part in e^20. */
enum { THERMALIZATION_TAUS = 20 };

static struct estimate scaled(struct estimate estimate, double factor)
{
    return (struct estimate){estimate.value * factor, estimate.error * factor};
}

static struct tau_int tau_int_in_sweeps(struct tau_int tau, double time_unit)
{
    tau.estimate = scaled(tau.estimate, time_unit);
    tau.envelope *= time_unit;
    return tau;
}

static void tau_exp_to_sweeps(struct tau_exp *tau_exp, double time_unit)
{
    for (size_t i = 0; i < tau_exp->count; i++)
        tau_exp->fits[i].tau = scaled(tau_exp->fits[i].tau, time_unit);
}

/* An equivalent sweep flips as many spins as there are. */
static double time_unit_of(const struct run *run, const struct moments *total)
{
    if (!algorithm_is_tuned(run->algorithm) || total->count == 0)
        return 1;
    double spins = (double)system_sites(run->system) * (system_is_potts(run->system) ? 1 : 2);
    return total->mean[MOMENT_FLIPS] / spins;
}

/* The variance of the leading energy, or the larger eigenvalue of (4.24), without one group.
 * Column i of `dynamics` is the energy of field i. */
static double heat_without(const struct dynamics *dynamics, enum field leading, size_t group,
                           size_t groups)
{
    double variance[FIELD_COUNT];
    for (size_t field = FIELD_SIGMA_TAU; field < FIELD_COUNT; field++) {
        struct bin_sums rest = dynamics_leave_out(dynamics, field, group, groups);
        variance[field] = rest.square - rest.deviation * rest.deviation;
    }
    if (leading == FIELD_POTTS)
        return variance[FIELD_POTTS];
    /* 3 potts = 2 omega + sigma tau, which gives the covariance of the last two. */
    double mixed =
        (9 * variance[FIELD_POTTS] - variance[FIELD_SIGMA_TAU]) / 4 - variance[FIELD_OMEGA];
    return larger_eigenvalue(variance[FIELD_OMEGA], mixed, variance[FIELD_SIGMA_TAU]);
}

/* tau_int and C_H rise and fall together, so the error needs a jackknife over both at once. */
static struct estimate li_sokal_ratio(const struct dynamics *dynamics,
                                      const struct results *results)
{
    const enum field leading = results->leading.field;
    const char *name = leading == FIELD_POTTS ? "specific_heat_potts" : "specific_heat_max";
    double ratio = results->tau_int.estimate.value;
    for (size_t i = 0; i < results->count; i++)
        if (strcmp(results->items[i].observable.name, name) == 0)
            ratio /= results->items[i].estimate.value;
    if (!isfinite(ratio))
        return NO_ESTIMATE;

    /* C_H covers the whole run, of which the series may be only this share. */
    const double share = (double)results->series_sweeps / (double)results->sweeps;
    const size_t groups = dynamics_group_count(dynamics, leading);
    double log_ratios[MAX_JACKKNIFE_GROUPS], log_heats[MAX_JACKKNIFE_GROUPS];
    for (size_t group = 0; group < groups; group++) {
        struct bin_sums rest = dynamics_leave_out(dynamics, leading, group, groups);
        log_heats[group] = log(heat_without(dynamics, leading, group, groups));
        log_ratios[group] = log(0.5 + rest.window / rest.square) - share * log_heats[group];
    }
    double unseen = sqrt(share * (1 - share)) * jackknife_error(log_heats, groups);
    return (struct estimate){ratio, ratio * hypot(jackknife_error(log_ratios, groups), unseen)};
}

static void warn_of_coverage(uint64_t sweeps, uint64_t series_sweeps, struct warnings *warnings)
{
    if (sweeps == 0)
        warning_add(warnings, WARNING_NO_DATA, "no sweep has been measured yet");
    else if (series_sweeps < sweeps)
        warning_add(warnings, WARNING_PARTIAL_SERIES,
                    "keep_series holds %" PRIu64 " of the %" PRIu64 " measurements, and "
                    "autocorrelation times rest on those alone; static observables use them all",
                    series_sweeps, sweeps);
}

static void warn_of_run(const struct run *run, const struct statics *statics, double longest_tau,
                        struct results *out)
{
    warn_of_coverage(out->sweeps, out->series_sweeps, &out->warnings);
    if (run->algorithm->uses_clusters && system_is_frustrated(run->system))
        warning_add(&out->warnings, WARNING_FRUSTRATION,
                    "no symmetry brings these couplings to J, Jp >= |K| here; the algorithm is "
                    "still exact, but its clusters may span the system and move it very slowly");
    if (out->sweeps == 0)
        return;
    const double tau = longest_tau > 0 ? longest_tau : statics->tau;
    if ((double)out->sweeps < TAUS_FOR_TAU_INT * fmax(tau, 0.5))
        warning_add(&out->warnings, WARNING_SHORT_RUN,
                    "%" PRIu64 " sweeps are under %d autocorrelation times, so error bars may be "
                    "missing or too small",
                    out->sweeps, TAUS_FOR_TAU_INT);
    if ((double)run->thermalization < THERMALIZATION_TAUS * tau)
        warning_add(&out->warnings, WARNING_SHORT_THERMALIZATION,
                    "the thermalization of %" PRIu64 " sweeps is under %d autocorrelation times; "
                    "use at least %.0f",
                    run->thermalization, THERMALIZATION_TAUS, ceil(THERMALIZATION_TAUS * tau));
    for (const struct result *item = out->items; item < out->items + out->count; item++)
        if (isnan(item->estimate.value) || isnan(item->estimate.error))
            warning_add(&out->warnings, WARNING_UNDEFINED,
                        "%s has no %s, and other nulls share the cause: in the sweeps so far it is "
                        "constant, divides by zero, or is a xi whose chi does not clearly exceed f",
                        item->observable.name, isnan(item->estimate.value) ? "value" : "error");
}

/* Lists every energy first, since the Li-Sokal ratio needs some that results may not report. */
static size_t list_columns(const struct results *results, struct observable *columns,
                           size_t *column_of)
{
    size_t count = 0;
    for (enum field field = 0; field < FIELD_COUNT; field++)
        columns[count++] = observable_energy(field);
    for (size_t i = 0; i < results->count; i++) {
        const struct observable *observable = &results->items[i].observable;
        if (observable->quantity == columns[0].quantity) {
            column_of[i] = observable->field;
        } else if (observable->has_series) {
            column_of[i] = count;
            columns[count++] = *observable;
        }
    }
    return count;
}

/* Returns the longest tau_int, in measurements. */
static double add_dynamics(const struct dynamics *dynamics, const size_t *column_of,
                           struct results *out)
{
    const size_t leading = out->leading.field;
    const bool measured = out->series_sweeps > 0;
    if (measured)
        diagnose_tau_int(dynamics, leading, out->leading.name, &out->warnings);
    diagnose_equilibrium(dynamics, leading, out->leading.name, &out->warnings);
    diagnose_tau_exp(dynamics, leading, out->leading.name, &out->tau_exp, &out->warnings);
    tau_exp_to_sweeps(&out->tau_exp, out->time_unit);
    out->tau_int = tau_int_in_sweeps(dynamics->columns[leading].tau_int, out->time_unit);
    out->li_sokal_ratio = li_sokal_ratio(dynamics, out);

    double longest = 0;
    for (size_t i = 0; i < out->count; i++) {
        struct result *item = &out->items[i];
        if (!item->observable.has_series)
            continue;
        const struct column_dynamics *column = &dynamics->columns[column_of[i]];
        item->tau_int = tau_int_in_sweeps(column->tau_int, out->time_unit);
        item->lower_bound = column->rho_1_bound;
        longest = fmax(longest, column->tau_int.estimate.value);
        if (measured)
            diagnose_tau_int(dynamics, column_of[i], item->observable.name, &out->warnings);
        if (item->observable.field == FIELD_SIGMA_TAU || item->observable.field == leading)
            diagnose_equilibrium(dynamics, column_of[i], item->observable.name, &out->warnings);
    }
    return longest;
}

static struct observed *observe(const struct run *run, const struct observable *observables,
                                size_t count)
{
    return observed_create(&run->series, series_channels(run->algorithm, run->system), observables,
                           count);
}

bool results_analyse(const struct run *run, struct results *out, struct error *error)
{
    struct statics statics;
    statics_prepare(run->pool, &statics);
    *out = (struct results){.sweeps = statics.total.count,
                            .series_sweeps = series_length(&run->series),
                            .time_unit = time_unit_of(run, &statics.total),
                            .leading = observable_energy(leading_field(run->system))};
    struct observable observables[MAX_OBSERVABLES];
    out->count = observables_list(run->system, run->algorithm, observables);
    for (size_t i = 0; i < out->count; i++)
        out->items[i] =
            (struct result){.observable = observables[i],
                            .estimate = statics_estimate(&statics, run->system, &observables[i])};

    size_t column_of[MAX_OBSERVABLES] = {0},
           column_count = list_columns(out, observables, column_of);
    struct dynamics dynamics;
    struct observed *observed = observe(run, observables, column_count);
    bool ok = dynamics_analyse(&observed->series, run->window_factor, &dynamics, error);
    free(observed);
    if (ok) {
        warn_of_run(run, &statics, add_dynamics(&dynamics, column_of, out), out);
        dynamics_release(&dynamics);
    }
    free(statics.left_out);
    return ok;
}

/* To the window and the end of the fits, but never less than a few lags. */
static size_t lags_to_show(const struct column_dynamics *column)
{
    const struct tau_int *tau = &column->tau_int;
    const double wanted =
        tau->window ? fmax((double)MAX(tau->window, 10), TAU_EXP_REACH * tau->estimate.value + 1)
                    : 1000;
    size_t count = 0;
    while ((double)count <= wanted && count < column->lag_count && !isnan(column->rho[count]))
        count++;
    return count;
}

static void describe_correlation(const struct run *run, const struct dynamics *dynamics,
                                 const char *name, struct correlation *out)
{
    struct statics statics;
    statics_prepare(run->pool, &statics);
    free(statics.left_out);
    *out = (struct correlation){.series_sweeps = dynamics->bins.length,
                                .time_unit = time_unit_of(run, &statics.total),
                                .count = lags_to_show(dynamics->columns)};
    warn_of_coverage(statics.total.count, out->series_sweeps, &out->warnings);
    if (out->series_sweeps > 0)
        diagnose_tau_int(dynamics, 0, name, &out->warnings);
    diagnose_equilibrium(dynamics, 0, name, &out->warnings);
    diagnose_tau_exp(dynamics, 0, name, &out->tau_exp, &out->warnings);
    out->tau_int = tau_int_in_sweeps(dynamics->columns->tau_int, out->time_unit);
    tau_exp_to_sweeps(&out->tau_exp, out->time_unit);
    out->rho = allocate(out->count, sizeof(double));
    out->rho_error = allocate(out->count, sizeof(double));
    for (size_t lag = 0; lag < out->count; lag++) {
        out->rho[lag] = dynamics->columns->rho[lag];
        out->rho_error[lag] = NAN;
    }
}

bool correlation_analyse(const struct run *run, const struct observable *observable,
                         struct correlation *out, struct error *error)
{
    *out = (struct correlation){0};
    struct observed *observed = observe(run, observable, 1);
    struct dynamics dynamics;
    bool ok = dynamics_analyse(&observed->series, run->window_factor, &dynamics, error);
    if (ok) {
        describe_correlation(run, &dynamics, observable->name, out);
        ok = out->tau_int.window == 0 ||
             rho_errors(&observed->series, &dynamics, out->count, out->rho_error, error);
        dynamics_release(&dynamics);
    }
    free(observed);
    return ok;
}
