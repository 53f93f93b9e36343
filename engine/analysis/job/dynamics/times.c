#include "engine/analysis/job/dynamics/times.h"

#include <assert.h>
#include <stdlib.h>

#include "engine/analysis/job/dynamics/observed.h"
#include "engine/base/memory.h"
#include "engine/measure/quantities.h"
#include "engine/model/external.h"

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

/* A time and C_H rise and fall together, so the error needs a jackknife over both at once. */
static struct estimate ratio_to_heat(const struct run *run, const struct moments *total,
                                     const struct dynamics *dynamics, double tau,
                                     const struct log_resamples *log_taus)
{
    const enum field leading = leading_field(run->system);
    const size_t heat =
        observables_find(run->observables, run->observable_count, leading_heat_name(run->system));
    assert(heat < run->observable_count);
    const double ratio = tau / observable_value(&run->observables[heat], total, NULL, run->system);
    if (!isfinite(ratio))
        return NO_ESTIMATE;

    /* C_H covers the whole run, of which the series may be only this share. */
    const double share = (double)dynamics->bins.length / (double)total->count;
    const size_t groups = log_taus->count;
    assert(groups <= MAX_JACKKNIFE_GROUPS);
    double log_ratios[MAX_JACKKNIFE_GROUPS], log_heats[MAX_JACKKNIFE_GROUPS];
    for (size_t group = 0; group < groups; group++) {
        log_heats[group] = log(heat_without(dynamics, leading, group, groups));
        log_ratios[group] = log_taus->of[group] - share * log_heats[group];
    }
    double unseen = sqrt(share * (1 - share)) * jackknife_error(log_heats, groups);
    return (struct estimate){ratio, ratio * hypot(jackknife_error(log_ratios, groups), unseen)};
}

static struct estimate li_sokal_ratio(const struct run *run, const struct moments *total,
                                      const struct dynamics *dynamics, double tau_int)
{
    const enum field leading = leading_field(run->system);
    struct log_resamples log_taus = {.count = dynamics_group_count(dynamics, leading)};
    for (size_t group = 0; group < log_taus.count; group++) {
        struct bin_sums rest = dynamics_leave_out(dynamics, leading, group, log_taus.count);
        log_taus.of[group] = log(0.5 + rest.window / rest.square);
    }
    return ratio_to_heat(run, total, dynamics, tau_int, &log_taus);
}

static bool add_variational(const struct run *run, const struct moments *total,
                            const struct dynamics *dynamics, struct results *results,
                            struct error *error)
{
    struct variational *out = &results->summary.variational;
    struct log_resamples log_taus = {0};
    if (!variational_analyse(run, total, dynamics, out, &log_taus, error))
        return false;
    const double tau = slow_mode_tau(&out->mode).value;
    out->ratio = ratio_to_heat(run, total, dynamics, tau, &log_taus);
    out->ratio.error = hypot(out->ratio.error, out->ratio.value * out->mode.plateau.bias / tau);
    return true;
}

/* Lists every energy first, since the Li-Sokal ratio needs some that results may not report. */
static size_t list_columns(const struct run *run, struct observable *columns, size_t *column_of)
{
    size_t count = 0;
    for (enum field field = 0; field < FIELD_COUNT; field++)
        columns[count++] = observable_of("energy", field);
    for (size_t i = 0; i < run->observable_count; i++) {
        const struct observable *observable = &run->observables[i];
        if (observable->quantity == columns[0].quantity) {
            column_of[i] = observable->field;
        } else if (observable->has_series) {
            column_of[i] = count;
            columns[count++] = *observable;
        }
    }
    return count;
}

/* Returns false if memory runs out. */
static bool add_leading(const struct run *run, const struct moments *total,
                        const struct dynamics *dynamics, struct results *results)
{
    struct results_summary *out = &results->summary;
    const enum field leading = leading_field(run->system);
    const struct observable energy = observable_of("energy", leading);
    if (out->series_sweeps > 0)
        diagnose_tau_int(dynamics, leading, energy.name, &out->doubts);
    diagnose_equilibrium(dynamics, leading, energy.name, &out->doubts);
    if (!diagnose_tau_exp(dynamics, energy.name, false, &out->tau_exp, &out->doubts))
        return false;
    tau_exp_to_sweeps(&out->tau_exp, out->time_unit);
    out->tau_int = tau_int_in_sweeps(dynamics->columns[leading].tau_int, out->time_unit);
    results->values[observables_find(run->observables, results->count, "li_sokal_ratio")].estimate =
        li_sokal_ratio(run, total, dynamics, out->tau_int.estimate.value);
    return true;
}

static struct longest_times add_each(const struct run *run, const struct dynamics *dynamics,
                                     const size_t *column_of, struct results *results)
{
    struct results_summary *out = &results->summary;
    const enum field leading = leading_field(run->system);
    /* The lower bound (A.14a) on tau_int needs a sweep that draws all spins anew, given
     * the bonds. */
    const bool has_bound = !external_couples_clusters(run->system);
    struct longest_times longest = {0};
    for (size_t i = 0; i < results->count; i++) {
        const struct observable *observable = &run->observables[i];
        if (!observable->has_series)
            continue;
        const struct column_dynamics *column = &dynamics->columns[column_of[i]];
        results->times[i] = (struct times){tau_int_in_sweeps(column->tau_int, out->time_unit),
                                           has_bound ? column->rho_1_bound : NO_ESTIMATE};
        longest.tau_int = fmax(longest.tau_int, column->tau_int.estimate.value);
        longest.tail_time = fmax(longest.tail_time, column->tau_int.tail_time);
        if (out->series_sweeps > 0)
            diagnose_tau_int(dynamics, column_of[i], observable->name, &out->doubts);
        if (observable->field == FIELD_SIGMA_TAU || observable->field == leading ||
            (observable->field == FIELD_OMEGA && leading == FIELD_SIGMA_TAU))
            diagnose_equilibrium(dynamics, column_of[i], observable->name, &out->doubts);
    }
    return longest;
}

/* A fit can have a good chi-squared and yet miss a mode that is weak in the energy. The two times
 * share much of their noise, so chance rarely puts them this many errors apart. */
static void warn_of_missed_mode(struct results_summary *summary)
{
    static const double sigmas = 2.5;
    const struct tau_exp *decay = &summary->tau_exp;
    if (decay->preferred < 0 || doubt_message(&summary->doubts, WARNING_SHORT_RUN_TAU_EXP))
        return;
    const struct estimate fitted = decay->fits[decay->preferred].tau,
                          slowest = slow_mode_tau(&summary->variational.mode);
    if (slowest.value - fitted.value > sigmas * fmax(fitted.error, slowest.error))
        doubt_raise(&summary->doubts, POOR_TAU_EXP,
                    "tau_exp lies %.1f of its errors below tau_variational, so its fit misses the "
                    "slowest mode and its error is too small; quote tau_variational",
                    (slowest.value - fitted.value) / fitted.error);
}

bool times_analyse(const struct run *run, const struct moments *total, const char *remedy,
                   struct results *results, struct longest_times *longest, struct error *error)
{
    struct observable *columns = allocate(FIELD_COUNT + results->count, sizeof *columns);
    size_t *column_of = allocate(results->count, sizeof *column_of);
    struct observed *observed =
        observed_create(&run->series, run->layout, columns, list_columns(run, columns, column_of));
    struct dynamics dynamics;
    bool ok = dynamics_analyse(&observed->series, run->window_factor, leading_field(run->system),
                               &dynamics, error);
    if (ok) {
        dynamics.remedy = remedy;
        ok = add_leading(run, total, &dynamics, results) || series_no_memory(error);
        ok = ok && add_variational(run, total, &dynamics, results, error);
        warn_of_missed_mode(&results->summary);
        *longest = add_each(run, &dynamics, column_of, results);
        dynamics_release(&dynamics);
    }
    observed_destroy(observed);
    free(column_of);
    free(columns);
    return ok;
}
