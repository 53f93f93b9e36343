#include "engine/analysis/results.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/criticality.h"
#include "engine/analysis/decay.h"
#include "engine/analysis/reweight/ensemble.h"
#include "engine/analysis/times.h"
#include "engine/base/memory.h"

/* By then the start has been forgotten to one part in e^20. */
enum { THERMALIZATION_TAUS = 20 };

/* At a transition xi / L is about 1 at most, and in an ordered phase it grows without bound. */
#define ORDERED_XI_OVER_L 2

static void forget_values(struct results *results)
{
    for (size_t i = 0; i < results->count; i++)
        results->values[i] = NO_RESAMPLED;
}

static void forget_times(struct results *results)
{
    results->summary.tau_int = (struct tau_int){NO_ESTIMATE, 0, NAN};
    results->summary.tau_exp = (struct tau_exp){.preferred = -1, .ratio = NO_ESTIMATE};
    results->summary.variational = NO_VARIATIONAL;
    for (size_t i = 0; i < results->count; i++)
        results->times[i] = (struct times){results->summary.tau_int, NO_ESTIMATE};
}

void results_create(struct results *results, size_t count)
{
    *results = (struct results){.summary.time_unit = 1,
                                .count = count,
                                .values = allocate(count, sizeof *results->values),
                                .times = allocate(count, sizeof *results->times)};
    forget_values(results);
    forget_times(results);
}

void results_release(struct results *results)
{
    free(results->values);
    free(results->times);
    *results = (struct results){0};
}

/* Sets the values of the derivatives, or of all observables, to those of the series at `target`.
 * Derivatives are with respect to log(1 / T), which scales every coupling alike. */
static bool reweight(const struct run *run, const struct system *target, bool derivatives_only,
                     struct results *results, bool *is_supported, struct error *error)
{
    const struct vector theta = theta_of(target);
    struct histogram histogram;
    histogram_create(&histogram, run->layout, &results->summary.spread,
                     (struct vector[]){results->summary.spread.theta, theta}, 2);
    const bool ok = histogram_add(&histogram, &run->series, run->layout, &results->summary.spread,
                                  summary_tau(&results->summary), error);
    if (ok) {
        struct ensemble ensemble;
        ensemble_create(&ensemble, &histogram);
        *is_supported = ensemble_move(&ensemble, target, theta);
        for (size_t i = 0; i < results->count; i++)
            if (!derivatives_only || run->observables[i].quantity->is_derivative)
                results->values[i] = ensemble_estimate(&ensemble, &run->observables[i]);
        ensemble_release(&ensemble);
    }
    histogram_release(&histogram);
    return ok;
}

static void warn_of_order(const struct run *run, struct results *results)
{
    const struct readings readings = {results->count, run->observables, results->values};
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        const struct order_parameter order = {field, false};
        const double xi = order_reading(&readings, order, "xi").estimate.value;
        if (xi > ORDERED_XI_OVER_L * (double)run->system->geometry.size)
            warning_add(&results->summary.warnings, WARNING_ORDERED_PHASE,
                        "%s is ordered here: its xi of %.3g exceeds the lattice and grows with it, "
                        "so it is no correlation length, and its chi is mostly the square of the "
                        "magnetization; see connected_chi",
                        field_names[field], xi);
    }
}

static void warn_of_frustration(const struct run *run, struct warnings *warnings)
{
    if (!run->algorithm->uses_clusters || !system_is_frustrated(run->system))
        return;
    if (geometry_has_boundary(&run->system->geometry, BOUNDARY_ANTIPERIODIC))
        warning_add(warnings, WARNING_FRUSTRATION,
                    "the antiperiodic boundary forces a wall into the system; the algorithm is "
                    "still exact, but its clusters move that "
                    "wall slowly, so the magnetization may be far from equilibrium");
    else
        warning_add(warnings, WARNING_FRUSTRATION,
                    "no symmetry brings these couplings to J, Jp >= |K| here; the algorithm is "
                    "still exact, but its clusters may span the system and move it very slowly");
}

static void warn_of_length(const struct run *run, double tau, struct results_summary *out)
{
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
}

/* `tau` is in measurements. */
static void warn_of_snapshots(const struct run *run, double tau, struct warnings *warnings)
{
    if (run->snapshot_spacing > 0 && (double)run->snapshot_spacing < 2 * tau)
        warning_add(
            warnings, WARNING_CORRELATED_SNAPSHOTS,
            "the snapshots are %" PRIu64 " sweeps apart, and the longest tau_int is %.3g, so "
            "only one in %.2g counts as independent; take one every %.0f sweeps or more",
            run->snapshot_spacing, tau, 2 * tau / (double)run->snapshot_spacing, ceil(2 * tau));
}

static void warn_of_nulls(const struct run *run, struct results *results)
{
    for (size_t i = 0; i < results->count; i++) {
        const struct quantity *quantity = run->observables[i].quantity;
        const struct estimate estimate = results->values[i].estimate;
        if (!quantity->value || quantity->is_derivative || !isnan(estimate.value + estimate.error))
            continue;
        warning_add(&results->summary.warnings, WARNING_UNDEFINED,
                    "%s has no %s, and other nulls may share the cause: %s",
                    run->observables[i].name, isnan(estimate.value) ? "value" : "error",
                    strcmp(quantity->name, "xi") == 0 &&
                            results->summary.sweeps >= STATISTICS_BLOCKS
                        ? "it needs a chi that clearly exceeds f, and an f above 0"
                        : "in the sweeps so far it is constant, or divides by zero");
    }
}

bool results_analyse(const struct run *run, struct results *out, struct error *error)
{
    struct statics statics;
    statics_prepare(run->pool, &statics);
    const struct moments *total = statics_total(&statics);
    results_create(out, run->observable_count);
    struct results_summary *summary = &out->summary;
    summary->sweeps = total->count;
    summary->series_sweeps = series_length(&run->series);
    summary->time_unit = run_time_unit(run, total);
    summary->spread = energy_spread_of(run->system, run->layout, total);
    for (size_t i = 0; i < out->count; i++)
        out->values[i] = statics_estimate(&statics, run->system, &run->observables[i]);
    decays_fill(run, &statics, out->values, &summary->warnings);
    const char *remedy = run_warn_of_coverage(run, total, &summary->warnings);
    warn_of_wrong_lattice(run->system, &summary->warnings);
    warn_of_frustration(run, &summary->warnings);

    double longest_tau = 0;
    bool ok = times_analyse(run, total, remedy, out, &longest_tau, error);
    if (ok && summary->series_sweeps > 0 && energies_are_measured(run->system, run->layout))
        ok = reweight(run, run->system, true, out, &(bool){false}, error);
    if (summary->sweeps > 0) {
        warn_of_length(run, longest_tau > 0 ? longest_tau : statics.tau, summary);
        warn_of_snapshots(run, longest_tau > 0 ? longest_tau : statics.tau, &summary->warnings);
        warn_of_nulls(run, out);
        warn_of_order(run, out);
    }
    statics_release(&statics);
    return ok;
}

/* Leaves those that speak of the run itself, and not of its times or its own temperature. */
static void remove_passing_warnings(struct warnings *warnings)
{
    static const enum warning_code passing[] = {
        WARNING_SHORT_RUN_TAU_EXP, WARNING_NO_TAU_EXP,    WARNING_POOR_FIT,
        WARNING_NOT_CRITICAL,      WARNING_ORDERED_PHASE, WARNING_NO_CORRELATION_LENGTH,
        WARNING_NARROW_LATTICE,
    };
    for (size_t i = 0; i < LENGTH(passing); i++)
        warning_remove(warnings, passing[i]);
}

static void warn_of_reach(double own, double wanted, struct results_summary *summary)
{
    const double width = energy_deviation(&summary->spread, summary->spread.theta);
    char reach[96] = "";
    /* With less, the energy is too far from Gaussian for this estimate. */
    if (width > 2)
        snprintf(reach, sizeof reach, "; a long run reaches from about %.4g to %.4g",
                 own / (1 + 1 / width), own / (1 - 1 / width));
    if (summary->series_sweeps == 0)
        warning_add(
            &summary->warnings, WARNING_POOR_OVERLAP,
            "reweighting needs the stored series, and this job kept none; raise keep_series");
    else
        warning_add(&summary->warnings, WARNING_POOR_OVERLAP,
                    "the %" PRIu64 " stored measurements at T = %g hardly reach the energies that "
                    "matter at T = %g, so there are no values%s. Run nearer, or use a scan",
                    summary->series_sweeps, own, wanted, reach);
}

bool results_reweight(const struct run *run, double temperature, struct results *results,
                      struct error *error)
{
    if (!energies_are_measured(run->system, run->layout))
        return FAIL_FIELD(error, "temperature",
                          "this job cannot be reweighted: under stream 1, a graph with per-bond "
                          "couplings does not measure its energy; run it again without stream");
    struct results_summary *summary = &results->summary;
    const struct system target = system_at_temperature(run->system, temperature);
    bool is_supported = false;
    remove_passing_warnings(&summary->warnings);
    forget_values(results);
    if (summary->series_sweeps > 0 && !reweight(run, &target, false, results, &is_supported, error))
        return false;
    forget_times(results);
    warn_of_order(run, results);
    if (!is_supported && summary->sweeps > 0)
        warn_of_reach(run->system->scale.temperature, temperature, summary);
    return true;
}
