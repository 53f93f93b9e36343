#include "engine/analysis/job/checks.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "engine/analysis/job/polarization.h"
#include "engine/base/memory.h"
#include "engine/measure/hamiltonian.h"
#include "engine/model/external.h"

/* By then the start has been forgotten to one part in e^20. */
enum { THERMALIZATION_TAUS = 20 };

void warn_of_order(const struct run *run, struct results *results)
{
    const struct readings readings = results_readings(run, results);
    warn_of_jumping_xi(run->system, &readings, &results->summary.doubts);
    for (enum field field = 0; field < FIELD_COUNT && !results->summary.phases.has_two; field++) {
        const struct order_parameter order = {field, false};
        char name[OBSERVABLE_NAME_SIZE];
        order_observable(order, "xi", name);
        const double xi = order_reading(&readings, order, "xi").estimate.value;
        if (xi > ORDERED_XI_OVER_L * (double)geometry_longest_side(&run->system->geometry))
            doubt_about(&results->summary.doubts, name, WARNING_ORDERED_PHASE,
                        "%s is ordered here: its xi of %.3g exceeds the lattice and grows with it, "
                        "so it is no correlation length, and its chi is mostly the square of the "
                        "magnetization; see connected_chi",
                        field_names[field], xi);
    }
}

void warn_of_field(const struct run *run, struct results *results)
{
    const struct readings readings = results_readings(run, results);
    warn_of_unweighed_states(run->system, &readings, results->summary.sweeps,
                             &results->summary.doubts);
}

void warn_of_frustration(const struct run *run, struct doubts *doubts)
{
    const bool has_wall = geometry_has_boundary(&run->system->geometry, BOUNDARY_ANTIPERIODIC);
    if (!(run->algorithm->uses_clusters || has_wall) || !system_is_frustrated(run->system))
        return;
    if (system_has_random_signs(run->system) && run->algorithm->uses_clusters)
        doubt_add(doubts, WARNING_FRUSTRATION,
                  "bonds of random sign frustrate the system; the algorithm is still exact, but "
                  "its clusters span the lattice well above any transition and then move it very "
                  "slowly. Check tau_int, and compare with metropolis");
    else if (!has_wall && external_acts(run->system) && system_has_negative_coupling(run->system))
        doubt_add(doubts, WARNING_FRUSTRATION,
                  "the external field works against the antiferromagnetic bonds; the algorithm is "
                  "still exact, but a strong field freezes its clusters. Compare with metropolis");
    else if (has_wall)
        doubt_add(doubts, WARNING_FRUSTRATION,
                  "the antiperiodic boundary forces a wall into the system; the algorithm is "
                  "still exact, but it moves that wall slowly, so the magnetization may be far "
                  "from equilibrium");
    else
        doubt_add(doubts, WARNING_FRUSTRATION,
                  "no symmetry brings these couplings to J, Jp >= |K| here; the algorithm is "
                  "still exact, but its clusters may span the system and move it very slowly");
}

void warn_of_quench(const struct run *run, struct results *results)
{
    const struct system *system = run->system;
    if (run->algorithm != &metropolis_algorithm || !can(&run->abilities, HAS_SIZE))
        return;
    /* A clean ferromagnet orders once a site's bonds weigh about 2 log q + 2.6. Some samples of
     * random bonds are trapped for good at four times that. */
    const double coldness =
        site_log_weight(system) / (2 * log(MAX(system->states[0], system->states[1])) + 2.6);
    const struct readings readings = results_readings(run, results);
    double least = 1;
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++)
        if (system_has_field(system, field) &&
            system->couplings.of[field] == system->couplings.of[FIELD_SIGMA])
            least = fmin(least, order_reading(&readings, (struct order_parameter){field, false},
                                              "abs_magnetization")
                                    .estimate.value);
    const bool should_order =
        coldness > 2 && system_is_ferromagnetic(system) && !system_is_frustrated(system) &&
        !geometry_has_aspect(&system->geometry) &&
        system->couplings.of[FIELD_SIGMA] >= system->couplings.of[FIELD_TAU] &&
        system->couplings.of[FIELD_SIGMA] >= system->couplings.of[FIELD_SIGMA_TAU];
    if (system_is_disordered(system)
            ? coldness > 4 && (!run->starts_ordered || system_is_frustrated(system))
            : should_order && least < 0.8)
        doubt_add(
            &results->summary.doubts, WARNING_METASTABLE,
            "at so low a temperature, metropolis is trapped in the domains that its start left, "
            "and "
            "its averages are not those of equilibrium; without frustration, use embedding or "
            "\"start\": \"ordered\"");
}

/* Far below a transition the variance of the energy comes from rare flips of single spins. */
static void warn_of_rare_flips(const struct run *run, uint64_t count, double tau,
                               struct results_summary *out)
{
    enum { ENOUGH_FLIPS = 20 };
    const double each = site_log_weight(run->system),
                 deviation = energy_deviation(&out->spread, out->spread.theta);
    const double flips = (double)count * pow(deviation / each, 2) / (2 * fmax(tau, 0.5));
    if (flips > 0 && flips < ENOUGH_FLIPS && system_has_uniform_couplings(run->system))
        doubt_add(
            &out->doubts, WARNING_SHORT_RUN,
            "the run has seen only about %.0f excitations, and under %d its error bars may be "
            "far too small; run longer",
            ceil(flips), ENOUGH_FLIPS);
}

void warn_of_length(const struct run *run, double tau, struct results_summary *out)
{
    const bool rests_on_series = run->abilities.averaging == OVER_WEIGHTS;
    const uint64_t count = rests_on_series ? out->series_sweeps : out->sweeps;
    if ((double)count < TAUS_FOR_TAU_INT * fmax(tau, 0.5))
        doubt_add(&out->doubts, WARNING_SHORT_RUN,
                  "%" PRIu64 " %s are under %d autocorrelation times, so error bars may be "
                  "missing or too small",
                  count, rests_on_series ? "stored measurements" : "sweeps", TAUS_FOR_TAU_INT);
    warn_of_rare_flips(run, count, tau, out);
    if ((double)run->thermalization < THERMALIZATION_TAUS * tau)
        doubt_add(&out->doubts, WARNING_SHORT_THERMALIZATION,
                  "the thermalization of %" PRIu64 " sweeps is under %d autocorrelation times; "
                  "use at least %.0f",
                  run->thermalization, THERMALIZATION_TAUS, ceil(THERMALIZATION_TAUS * tau));
}

void warn_of_snapshots(const struct run *run, double tau, struct doubts *doubts)
{
    if (run->snapshot_spacing > 0 && (double)run->snapshot_spacing < 2 * tau)
        doubt_add(doubts, WARNING_CORRELATED_SNAPSHOTS,
                  "the snapshots are %" PRIu64 " sweeps apart and the longest tau_int is %.3g, so "
                  "they are not independent; take one every %.0f sweeps or more",
                  run->snapshot_spacing, tau, ceil(2 * tau));
}

void warn_of_slow_averages(const struct run *run, struct results *results)
{
    /* Independent parts pass this correlation between neighbours about once in 10^5 times. */
    static const double too_alike = 0.65;
    for (size_t i = 0; i < results->count; i++) {
        const struct resampled *value = &results->values[i];
        double products = 0;
        for (size_t part = 1; part < RESAMPLES; part++)
            products += (double)value->shifts[part - 1] * value->shifts[part];
        if (run->observables[i].has_series &&
            products > too_alike * resampled_covariance(value, value))
            doubt_add(&results->summary.doubts, WARNING_SHORT_RUN,
                      "%s changes so slowly that successive parts of the run are not independent, "
                      "so error bars may be far too small",
                      run->observables[i].name);
    }
}

void warn_of_nulls(const struct run *run, struct results *results)
{
    for (size_t i = 0; i < results->count; i++) {
        const struct quantity *quantity = run->observables[i].quantity;
        const struct estimate estimate = results->values[i].estimate;
        if (!quantity->value || quantity->is_derivative || !isnan(estimate.value + estimate.error))
            continue;
        doubt_add(&results->summary.doubts, WARNING_UNDEFINED,
                  "%s has no %s, and other nulls may share the cause: %s", run->observables[i].name,
                  isnan(estimate.value) ? "value" : "error",
                  strcmp(quantity->name, "xi") == 0 && results->summary.sweeps >= STATISTICS_BLOCKS
                      ? "it needs a chi that clearly exceeds f, and an f above 0"
                      : "in the sweeps so far it is constant, or divides by zero");
    }
}

void warn_of_reach(double own, double wanted, struct results_summary *summary)
{
    const double width = energy_deviation(&summary->spread, summary->spread.theta);
    char reach[96] = "";
    if (summary->walk.replicas > 0 && isfinite(summary->temperature_range[0]))
        snprintf(reach, sizeof reach, "; they reach from %.5g to %.5g",
                 summary->temperature_range[0], summary->temperature_range[1]);
    else if (width > 2) /* with less, the energy is too far from Gaussian for this estimate */
        snprintf(reach, sizeof reach, "; a long run reaches from about %.4g to %.4g",
                 own / (1 + 1 / width), own / (1 - 1 / width));
    if (summary->series_sweeps == 0)
        doubt_add(&summary->doubts, WARNING_POOR_OVERLAP,
                  "reweighting needs the stored series, and this job kept none; raise keep_series");
    else
        doubt_add(&summary->doubts, WARNING_POOR_OVERLAP,
                  "the %" PRIu64 " stored measurements at T = %g hardly reach the energies that "
                  "matter at T = %g, so there are no values%s. Run nearer, or use a scan",
                  summary->series_sweeps, own, wanted, reach);
}
