#include "engine/analysis/statistics/series/rho_lags.h"

#include <stdlib.h>

#include "engine/analysis/statistics/series/rho_error.h"
#include "engine/base/memory.h"

struct rho_lags rho_lags_create(size_t count)
{
    double *values = allocate(3 * count, sizeof *values);
    for (size_t i = 0; i < 3 * count; i++)
        values[i] = NAN;
    return (struct rho_lags){count, values, values + count, values + 2 * count};
}

void rho_lags_release(struct rho_lags *lags)
{
    free(lags->rho);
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

static double fitted_at(const struct tau_exp *tau_exp, size_t lag)
{
    if (tau_exp->preferred < 0)
        return NAN;
    const struct tau_exp_fit *fit = &tau_exp->fits[tau_exp->preferred];
    return lag >= fit->t_min && lag <= fit->t_max
               ? fit->amplitude * exp(-(double)lag / fit->tau.value)
               : NAN;
}

bool rho_lags_take(const struct series *series, const struct dynamics *dynamics,
                   const struct tau_exp *tau_exp, struct rho_lags *out, struct error *error)
{
    const struct column_dynamics *column = dynamics->columns;
    *out = rho_lags_create(lags_to_show(column));
    for (size_t lag = 0; lag < out->count; lag++) {
        out->rho[lag] = column->rho[lag];
        out->fitted[lag] = fitted_at(tau_exp, lag);
    }
    return column->tau_int.window == 0 ||
           rho_errors(series, dynamics, out->count, out->error, error);
}
