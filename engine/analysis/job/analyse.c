#include "engine/analysis/job/analyse.h"

#include <assert.h>
#include <stdlib.h>

#include "engine/analysis/job/checks.h"
#include "engine/analysis/job/criticality.h"
#include "engine/analysis/job/decay.h"
#include "engine/analysis/job/disorder/quenched.h"
#include "engine/analysis/job/dynamics/times.h"
#include "engine/analysis/job/reweight/cluster_weights.h"
#include "engine/analysis/job/reweight/ensemble.h"
#include "engine/analysis/job/reweight/terms.h"
#include "engine/base/memory.h"

/* The temperatures that a multicanonical run reaches are looked for within this factor. */
#define FURTHEST_REACH 100.0

/* The ensemble must have been moved to the run's own system. */
static void note_reach(const struct ensemble *ensemble, const struct system *system,
                       struct results_summary *summary)
{
    summary->spread = ensemble->spread;
    if (system->scale.temperature > 0) {
        summary->temperature_range[0] = ensemble_reach(ensemble, system, 1 / FURTHEST_REACH);
        summary->temperature_range[1] = ensemble_reach(ensemble, system, FURTHEST_REACH);
    }
}

/* Sets the values of the derivatives, or of all observables, to those of the series at `target`.
 * Derivatives are with respect to log(1 / T), which scales every coupling alike. */
static bool reweight(const struct run *run, const struct system *target, bool derivatives_only,
                     struct results *results, bool *is_supported, struct error *error)
{
    struct results_summary *summary = &results->summary;
    const struct vector theta = theta_of(target);
    /* The canonical spread says nothing of a multicanonical run's, so its cells start finest. */
    const bool is_weighted = run->abilities.averaging == OVER_WEIGHTS;
    const struct energy_spread spread =
        is_weighted ? (struct energy_spread){.theta = theta_of(run->system)} : summary->spread;
    struct histogram histogram;
    histogram_create(&histogram, run->layout, &spread, (struct vector[]){spread.theta, theta}, 2);
    const bool ok =
        histogram_add(&histogram, &run->series, run->layout, &spread, summary_tau(summary), error);
    if (ok) {
        struct ensemble ensemble;
        ensemble_create(&ensemble, &histogram);
        *is_supported = ensemble_move(&ensemble, target, theta);
        for (size_t i = 0; i < results->count; i++)
            if (!derivatives_only || run->observables[i].quantity->is_derivative)
                results->values[i] = ensemble_estimate(&ensemble, &run->observables[i]);
        if (is_weighted && target == run->system)
            note_reach(&ensemble, target, summary);
        ensemble_release(&ensemble);
    }
    histogram_release(&histogram);
    return ok;
}

static bool analyse_canonical(const struct run *run, struct statics *statics, const char *remedy,
                              struct results *out, struct error *error)
{
    struct results_summary *summary = &out->summary;
    summary->spread = energy_spread_of(run->system, run->layout, statics_total(statics));
    struct longest_times longest = {0};
    bool ok = field_spread_complete(&run->series, run->layout, &summary->spread, error) &&
              times_analyse(run, statics_total(statics), remedy, out, &longest, error);
    /* Where the series misses a part of the run, the blocks may show a mode that it does not. */
    for (size_t i = 0; remedy && i < out->count; i++)
        if (run->observables[i].has_series)
            longest.tail_time =
                fmax(longest.tail_time,
                     statics_tail_time(run->pool, statics, run->system, &run->observables[i]));
    /* The blocks know their own tau to within a factor of 2, but only for the energies and M^2. */
    const double unseen = longest.tau_int > 2 * statics->tau ? longest.tau_int : 0;
    statics_lengthen(run->pool, fmax(longest.tail_time, unseen), statics);
    for (size_t i = 0; i < out->count; i++)
        if (run->observables[i].quantity->value)
            out->values[i] = statics_estimate(statics, run->system, &run->observables[i]);
    decays_fill(run, statics, out->values, &summary->doubts);
    if (ok && summary->series_sweeps > 0 && can(&run->abilities, CAN_REWEIGHT))
        ok = reweight(run, run->system, true, out, &(bool){false}, error);
    if (summary->sweeps > 0) {
        const double tau = longest.tau_int > 0 ? longest.tau_int : statics->tau;
        warn_of_length(run, fmax(tau, longest.tail_time), summary);
        warn_of_snapshots(run, tau, &summary->doubts);
    }
    return ok;
}

/* Its running statistics are not canonical, so all comes from the series. */
static bool analyse_multicanonical(const struct run *run, struct results *out, struct error *error)
{
    struct results_summary *summary = &out->summary;
    summary->spread.theta = theta_of(run->system);
    summary->walk = run->walk;
    summary->temperature_range[0] = summary->temperature_range[1] = NAN;
    const double stored = (double)summary->series_sweeps * summary->time_unit;
    if (summary->sweeps > 0)
        warn_of_walk(run, fmin(stored / (double)summary->sweeps, 1), &summary->doubts);
    const bool ok = summary->series_sweeps < RESAMPLES ||
                    reweight(run, run->system, false, out, &(bool){false}, error);
    /* With no range to cross there are no round trips to judge by, and the chain is canonical. */
    if (summary->sweeps > 0 && !run->walk.has_range)
        warn_of_length(run, 0, summary);
    warn_of_slow_averages(run, out);
    return ok;
}

static bool analyse_disorder(const struct run *run, struct results *out, struct error *error)
{
    double longest_tau = 0;
    if (!disorder_analyse(run, out, &longest_tau, error))
        return false;
    warn_of_frustration(run, &out->summary.doubts);
    if (out->summary.samples > 0)
        warn_of_length(run, longest_tau, &out->summary);
    if (out->summary.samples > 1)
        warn_of_nulls(run, out);
    warn_of_snapshots(run, longest_tau, &out->summary.doubts);
    warn_of_order(run, out);
    warn_of_field(run, out);
    warn_of_quench(run, out);
    return true;
}

static bool analyse_replicas(const struct run *run, struct results *out, struct error *error)
{
    struct statics statics;
    statics_prepare(run->pool, &statics);
    const struct moments *total = statics_total(&statics);
    struct results_summary *summary = &out->summary;
    summary->sweeps = total->count;
    summary->series_sweeps = series_length(&run->series);
    summary->time_unit = run_time_unit(run, total);
    bool ok =
        summary->sweeps == 0 || phases_analyse(run, &summary->phases, &summary->doubts, error);
    const char *remedy = run_warn_of_coverage(run, total, &summary->doubts);
    warn_of_wrong_lattice(run->system, DOUBT_REMARK, &summary->doubts);
    warn_of_frustration(run, &summary->doubts);
    ok = ok && (run->abilities.averaging == OVER_WEIGHTS
                    ? analyse_multicanonical(run, out, error)
                    : analyse_canonical(run, &statics, remedy, out, error));
    if (summary->sweeps > 0) {
        warn_of_nulls(run, out);
        warn_of_order(run, out);
        warn_of_field(run, out);
        warn_of_quench(run, out);
    }
    statics_release(&statics);
    return ok;
}

bool results_analyse(const struct run *run, struct results *out, struct error *error)
{
    assert(run->observable_count > 0 && run->window_factor > 0);
    results_create(out, run->observable_count);
    return run->abilities.averaging == OVER_SAMPLES ? analyse_disorder(run, out, error)
                                                    : analyse_replicas(run, out, error);
}

bool results_reweight(const struct run *run, double temperature, struct results *results,
                      struct error *error)
{
    if (!abilities_require(&run->abilities, CAN_REWEIGHT, error))
        return WITHIN(error, "temperature");
    struct results_summary *summary = &results->summary;
    const struct system target = system_at_temperature(run->system, temperature);
    bool is_supported = false;
    /* What speaks of the run itself stays, and what speaks of its own temperature goes. */
    doubts_keep_general(&summary->doubts);
    doubts_remove(&summary->doubts, WARNING_NOT_CRITICAL);
    results_forget_values(results);
    if (run->abilities.averaging == OVER_SAMPLES) {
        results_forget_times(results);
        const bool ok = disorder_reweight(run, &target, results, error);
        warn_of_order(run, results);
        return ok;
    }
    if (summary->series_sweeps > 0 && !reweight(run, &target, false, results, &is_supported, error))
        return false;
    results_forget_times(results);
    warn_of_order(run, results);
    if (!is_supported && summary->sweeps > 0)
        warn_of_reach(run->system->scale.temperature, temperature, summary);
    return !is_supported || clusters_reweight_run(run, summary_tau(summary), &target,
                                                  results->values, &summary->doubts, error);
}
