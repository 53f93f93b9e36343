#include "engine/analysis/job/dynamics/variational.h"

/* A later field gets the products only if its energy is slower by this factor. Otherwise noise
 * would choose the basis, since the energies often share their slowest mode. */
#define CLEARLY_SLOWER 1.25

/* Of the first `count` columns, the one whose correlations last longest; else column 0. A column
 * must beat the earlier ones by the factor `margin`. */
static size_t slowest_column(const struct dynamics *dynamics, size_t count, double margin)
{
    size_t slowest = 0;
    double longest = 0;
    for (size_t i = 0; i < count; i++) {
        if (dynamics->columns[i].tau_int.envelope > margin * longest) {
            longest = dynamics->columns[i].tau_int.envelope;
            slowest = i;
        }
    }
    return slowest;
}

/* An observable that varies but has no tau_int is too slow for this run, whatever the others do. */
static enum slow_mode_status find_obstacle(const struct dynamics *dynamics)
{
    enum slow_mode_status status =
        dynamics->bins.length < TAUS_FOR_SLOW_MODE ? SLOW_MODE_SHORT_RUN : SLOW_MODE_CONSTANT;
    for (size_t i = 0; i < dynamics->column_count; i++) {
        if (!(dynamics->columns[i].summary.variance > 0))
            continue;
        if (dynamics->columns[i].tau_int.window == 0)
            return SLOW_MODE_SHORT_RUN;
        status = SLOW_MODE_FOUND;
    }
    return dynamics->bins.length > 0 ? status : SLOW_MODE_UNMEASURED;
}

static void plateau_to_sweeps(struct plateau *plateau, double time_unit)
{
    for (size_t i = 0; i < plateau->clear_count; i++)
        plateau->effective[i] = estimate_scaled(plateau->effective[i], time_unit);
    plateau->tau = estimate_scaled(plateau->tau, time_unit);
    plateau->bias *= time_unit;
}

bool variational_analyse(const struct run *run, const struct moments *total,
                         const struct dynamics *dynamics, struct variational *out,
                         struct log_resamples *resamples, struct error *error)
{
    *out = NO_VARIATIONAL;
    out->mode.status = find_obstacle(dynamics);
    if (out->mode.status != SLOW_MODE_FOUND)
        return true;
    out->basis = basis_of(run->system, run->layout,
                          (enum field)slowest_column(dynamics, SPIN_FIELDS, CLEARLY_SLOWER));
    const size_t slowest = slowest_column(dynamics, dynamics->column_count, 1);
    resamples->count = dynamics_group_count(dynamics, slowest);
    struct basis_series *terms = basis_series_create(&out->basis, run, total);
    const bool ok = slow_mode_find(&terms->series, &dynamics->bins, resamples->count,
                                   fmax(dynamics->columns[slowest].tau_int.envelope, 0.5),
                                   &out->mode, resamples->of, error);
    basis_series_destroy(terms);
    plateau_to_sweeps(&out->mode.plateau, run_time_unit(run, total));
    for (size_t i = 0; ok && out->mode.status == SLOW_MODE_FOUND && i < resamples->count; i++)
        resamples->of[i] = log(resamples->of[i]);
    return ok;
}
