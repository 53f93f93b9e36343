#include "engine/analysis/job/run.h"

#include <inttypes.h>

#include "engine/base/memory.h"

double run_time_unit(const struct run *run, const struct moments *total)
{
    if (!algorithm_is_tuned(run->algorithm) || total->count == 0)
        return (double)algorithm_measuring_interval(run->algorithm, run->system);
    const double spins = (double)system_sites(run->system) * system_spins_per_site(run->system);
    return total->mean[MOMENT_FLIPS] / spins;
}

const char *run_warn_of_coverage(const struct run *run, const struct moments *total,
                                 struct doubts *doubts)
{
    const uint64_t kept = series_length(&run->series);
    if (total->count == 0)
        doubt_add(doubts, WARNING_NO_DATA, "no sweep has been measured yet");
    /* Each replica may end between two measurements. */
    const uint64_t interval = algorithm_measuring_interval(run->algorithm, run->system);
    if (kept * interval + (interval - 1) * run->series.replica_count >= total->count)
        return NULL;
    if (run->abilities.averaging == OVER_WEIGHTS)
        doubt_add(doubts, WARNING_PARTIAL_SERIES,
                  "keep_series holds %" PRIu64 " of the %" PRIu64 " measurements, and all the "
                  "results of a multicanonical run rest on those alone",
                  kept, total->count / interval);
    doubt_add(doubts, WARNING_PARTIAL_SERIES,
              "keep_series holds %" PRIu64 " of the %" PRIu64 " measurements. Autocorrelation "
              "times, derivatives and reweighting rest on those alone; the other static "
              "observables use them all",
              kept, total->count);
    return "raise keep_series";
}

struct tau_int tau_int_in_sweeps(struct tau_int tau, double time_unit)
{
    tau.estimate = estimate_scaled(tau.estimate, time_unit);
    tau.envelope *= time_unit;
    tau.tail_time *= time_unit;
    return tau;
}

void tau_exp_to_sweeps(struct tau_exp *tau_exp, double time_unit)
{
    for (size_t i = 0; i < LENGTH(tau_exp->fits); i++)
        tau_exp->fits[i].tau = estimate_scaled(tau_exp->fits[i].tau, time_unit);
}
