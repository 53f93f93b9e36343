#include "engine/analysis/rho_curve.h"

#include <stdlib.h>

#include "engine/analysis/observed.h"
#include "engine/analysis/series/rho_error.h"
#include "engine/base/memory.h"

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

static void describe(const struct run *run, struct dynamics *dynamics, const char *name,
                     struct rho_curve *out)
{
    struct statics statics;
    statics_prepare(run->pool, &statics);
    *out = (struct rho_curve){.series_sweeps = dynamics->bins.length,
                              .time_unit = run_time_unit(run, statics_total(&statics)),
                              .count = lags_to_show(dynamics->columns)};
    dynamics->remedy = run_warn_of_coverage(run, statics_total(&statics), &out->warnings);
    statics_release(&statics);
    if (out->series_sweeps > 0)
        diagnose_tau_int(dynamics, 0, name, &out->warnings);
    diagnose_equilibrium(dynamics, 0, name, &out->warnings);
    diagnose_tau_exp(dynamics, 0, name, &out->tau_exp, &out->warnings);
    out->rho = allocate(3 * out->count, sizeof(double));
    out->rho_error = out->rho + out->count;
    out->fitted = out->rho_error + out->count;
    for (size_t lag = 0; lag < out->count; lag++) {
        out->rho[lag] = dynamics->columns->rho[lag];
        out->rho_error[lag] = NAN;
        out->fitted[lag] = fitted_at(&out->tau_exp, lag);
    }
    out->tau_int = tau_int_in_sweeps(dynamics->columns->tau_int, out->time_unit);
    tau_exp_to_sweeps(&out->tau_exp, out->time_unit);
}

bool rho_curve_analyse(const struct run *run, const struct observable *observable,
                       struct rho_curve *out, struct error *error)
{
    *out = (struct rho_curve){0};
    struct observed *observed = observed_create(&run->series, run->layout, observable, 1);
    struct dynamics dynamics;
    bool ok = dynamics_analyse(&observed->series, run->window_factor, &dynamics, error);
    if (ok) {
        describe(run, &dynamics, observable->name, out);
        ok = out->tau_int.window == 0 ||
             rho_errors(&observed->series, &dynamics, out->count, out->rho_error, error);
        dynamics_release(&dynamics);
    }
    observed_destroy(observed);
    return ok;
}

void rho_curve_release(struct rho_curve *curve)
{
    free(curve->rho);
}
