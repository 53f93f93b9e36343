#include "engine/analysis/doubts.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "engine/analysis/polarization.h"

/* By then the start has been forgotten to one part in e^20. */
enum { THERMALIZATION_TAUS = 20 };

void warn_of_order(const struct run *run, struct results *results)
{
    const struct readings readings = {results->count, run->observables, results->values};
    warn_of_jumping_xi(run->system, &readings, &results->summary.warnings);
    for (enum field field = 0; field < FIELD_COUNT && !results->summary.phases.has_two; field++) {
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

void warn_of_field(const struct run *run, struct results *results)
{
    const struct readings readings = {results->count, run->observables, results->values};
    warn_of_unweighed_states(run->system, &readings, results->summary.sweeps,
                             &results->summary.warnings);
}

void warn_of_frustration(const struct run *run, struct warnings *warnings)
{
    if (!run->algorithm->uses_clusters || !system_is_frustrated(run->system))
        return;
    if (system_has_random_signs(run->system))
        warning_add(warnings, WARNING_FRUSTRATION,
                    "bonds of random sign frustrate the system; the algorithm is still exact, but "
                    "its clusters span the lattice well above any transition and then move it very "
                    "slowly. Check tau_int, and compare with metropolis");
    else if (geometry_has_boundary(&run->system->geometry, BOUNDARY_ANTIPERIODIC))
        warning_add(warnings, WARNING_FRUSTRATION,
                    "the antiperiodic boundary forces a wall into the system; the algorithm is "
                    "still exact, but its clusters move that "
                    "wall slowly, so the magnetization may be far from equilibrium");
    else
        warning_add(warnings, WARNING_FRUSTRATION,
                    "no symmetry brings these couplings to J, Jp >= |K| here; the algorithm is "
                    "still exact, but its clusters may span the system and move it very slowly");
}

void warn_of_length(const struct run *run, double tau, struct results_summary *out)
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

void warn_of_snapshots(const struct run *run, double tau, struct warnings *warnings)
{
    if (run->snapshot_spacing > 0 && (double)run->snapshot_spacing < 2 * tau)
        warning_add(warnings, WARNING_CORRELATED_SNAPSHOTS,
                    "the snapshots are %" PRIu64
                    " sweeps apart and the longest tau_int is %.3g, so "
                    "they are not independent; take one every %.0f sweeps or more",
                    run->snapshot_spacing, tau, ceil(2 * tau));
}

void warn_of_nulls(const struct run *run, struct results *results)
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

void warn_of_reach(double own, double wanted, struct results_summary *summary)
{
    const double width = energy_deviation(&summary->spread, summary->spread.theta);
    char reach[96] = "";
    if (summary->walk.replicas > 0)
        snprintf(reach, sizeof reach, "; they reach from %.5g to %.5g",
                 summary->temperature_range[0], summary->temperature_range[1]);
    else if (width > 2) /* with less, the energy is too far from Gaussian for this estimate */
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
