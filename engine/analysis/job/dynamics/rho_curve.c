#include "engine/analysis/job/dynamics/rho_curve.h"

#include "engine/analysis/job/dynamics/observed.h"

static void describe(const struct run *run, struct dynamics *dynamics, const char *name,
                     struct rho_curve *out)
{
    struct statics statics;
    statics_prepare(run->pool, &statics);
    *out = (struct rho_curve){.series_sweeps = dynamics->bins.length,
                              .time_unit = run_time_unit(run, statics_total(&statics))};
    dynamics->remedy = run_warn_of_coverage(run, statics_total(&statics), &out->doubts);
    statics_release(&statics);
    if (out->series_sweeps > 0)
        diagnose_tau_int(dynamics, 0, name, &out->doubts);
    diagnose_equilibrium(dynamics, 0, name, &out->doubts);
    diagnose_tau_exp(dynamics, name, true, &out->tau_exp, &out->doubts);
    out->tau_int = tau_int_in_sweeps(dynamics->columns->tau_int, out->time_unit);
}

bool rho_curve_analyse(const struct run *run, const struct observable *observable,
                       struct rho_curve *out, struct error *error)
{
    *out = (struct rho_curve){0};
    struct observed *observed = observed_create(&run->series, run->layout, observable, 1);
    struct dynamics dynamics;
    bool ok = dynamics_analyse(&observed->series, run->window_factor, 0, &dynamics, error);
    if (ok) {
        describe(run, &dynamics, observable->name, out);
        ok = rho_lags_take(&observed->series, &dynamics, &out->tau_exp, &out->lags, error);
        tau_exp_to_sweeps(&out->tau_exp, out->time_unit);
        dynamics_release(&dynamics);
    }
    observed_destroy(observed);
    return ok;
}

void rho_curve_release(struct rho_curve *curve)
{
    rho_lags_release(&curve->lags);
    doubts_release(&curve->doubts);
}
