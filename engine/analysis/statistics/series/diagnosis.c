#include "engine/analysis/statistics/series/diagnosis.h"

#include <assert.h>
#include <inttypes.h>

/* A rho that comes back to this after reaching 0 is periodic. */
#define REVIVED_RHO 0.9

/* Whether rho swings without dying out. Either it goes clearly negative and no window closes, as
 * for 0, 1, 0, 1, or it comes back to nearly 1, as for a pulse at every tenth step. */
static bool is_periodic(const struct bins *bins, const struct column_dynamics *column)
{
    /* Further out there are few pairs, and subtracting the mean alone makes rho negative. */
    const uint64_t last = bins->length / (bins->items[bins->count - 1].replica + 1) / 4;
    double squares = 1;
    bool reached_zero = false;
    for (size_t lag = 1; lag <= last && lag < column->lag_count; lag++) {
        const double rho = column->rho[lag];
        if (rho_is_clear(rho, squares, bins->length) &&
            (rho < 0 ? column->tau_int.window == 0 : reached_zero && rho > REVIVED_RHO))
            return true;
        reached_zero |= rho <= 0;
        squares += 2 * rho * rho;
    }
    return false;
}

void diagnose_tau_int(const struct dynamics *dynamics, size_t index, const char *name,
                      struct doubts *doubts)
{
    assert(index < dynamics->column_count);
    const struct column_dynamics *column = &dynamics->columns[index];
    const uint64_t length = dynamics->bins.length;
    if (!column->rho && length > 1) {
        doubt_add(doubts, WARNING_CONSTANT_SERIES,
                  "%s never changes in %" PRIu64 " samples, so it has no error bar and no "
                  "autocorrelation time",
                  name, length);
        return;
    }
    if (column->rho && is_periodic(&dynamics->bins, column)) {
        doubt_add(doubts, WARNING_ANTICORRELATED,
                  "the autocorrelation of %s swings to and fro without dying out, as that of a "
                  "periodic series does, so it has no meaningful error or tau_int",
                  name);
        return;
    }
    const bool oscillates = column->tau_int.window > 0 && tau_int_oscillates(&column->tau_int);
    if (oscillates)
        doubt_add(doubts, WARNING_ANTICORRELATED,
                  "the autocorrelation of %s goes negative, so its window follows the sum of "
                  "|rho|, and its tau_int is a small and noisy difference",
                  name);
    if (isnan(column->tau_int.estimate.value) && !oscillates)
        doubt_add(doubts, WARNING_SHORT_RUN,
                  "%" PRIu64 " samples are too few to show the autocorrelation of %s dying out, "
                  "so it has no tau_int; %s",
                  length, name, dynamics_remedy(dynamics));
    else if (dynamics_covers(dynamics, index) < TAUS_FOR_TAU_INT)
        doubt_add(doubts, WARNING_SHORT_RUN,
                  "%s covers only %.0f autocorrelation times; under %d, error bars and tau_int "
                  "may be too small, so %s",
                  name, dynamics_covers(dynamics, index), TAUS_FOR_TAU_INT,
                  dynamics_remedy(dynamics));
}

bool diagnose_tau_exp(const struct dynamics *dynamics, size_t index, const char *name,
                      struct tau_exp *out, struct doubts *doubts)
{
    assert(index < dynamics->column_count);
    const struct column_dynamics *column = &dynamics->columns[index];
    const double tau_int = column->tau_int.estimate.value, length = (double)dynamics->bins.length;
    if (!tau_exp_estimate(column->rho, dynamics->bins.length, &column->tau_int, out)) {
        doubt_about(doubts, TAU_EXP, WARNING_NO_TAU_EXP,
                    "%s has no tau_exp: there is not enough memory to fit it", name);
        return false;
    }
    if (isnan(tau_int))
        return true;
    if (out->count > 0 && length < TAUS_FOR_TAU_EXP * tau_int)
        doubt_about(doubts, TAU_EXP, WARNING_SHORT_RUN_TAU_EXP,
                    "%s covers %.0f autocorrelation times; under %d, tau_exp may miss a slow mode. "
                    "No other number is affected",
                    name, length / tau_int, TAUS_FOR_TAU_EXP);
    if (out->count == 0)
        doubt_about(doubts, TAU_EXP, WARNING_NO_TAU_EXP,
                    "%s has no tau_exp: its autocorrelation shows no positive tail to fit", name);
    else if (out->preferred < 0)
        doubt_about(doubts, TAU_EXP, WARNING_NO_TAU_EXP,
                    "%s has no tau_exp: all %zu fits failed, the first with the status %s", name,
                    out->count, tau_exp_statuses[out->fits[0].status]);
    else if (out->fits[out->preferred].level < POOR_LEVEL)
        doubt_raise(doubts, POOR_TAU_EXP,
                    "the best fit for the tau_exp of %s has a confidence level of only %.2g. No "
                    "other number is affected",
                    name, out->fits[out->preferred].level);
    return true;
}
