#include "engine/analysis/polarization.h"

#include "engine/model/external.h"

#define SIGMAS 5
#define ROUNDING 1e-6

bool order_survives_field(const struct system *system, struct order_parameter order)
{
    const bool is_ising = system->states[FIELD_SIGMA] == 2 && system->states[FIELD_TAU] <= 2;
    return !external_polarizes(system, order.field) || (order.staggered && is_ising);
}

bool field_hides_transitions(const struct system *system)
{
    return external_acts(system) && !has_staggered_series(system);
}

/* The magnetization has the sign of the field, and is at most that of one giant spin. That has all
 * V sites, or by Jensen's inequality, for two states, the root of <M^2>. */
static double extreme_magnetization(const struct system *system, const struct readings *readings,
                                    enum field field)
{
    const double sites = (double)system_sites(system), q = system->states[field];
    const struct estimate chi =
        order_reading(readings, (struct order_parameter){field, false}, "chi").estimate;
    const double length = q == 2 ? sqrt(chi.value * sites) : sites;
    const double share_of_state_0 =
        1 / (1 + (q - 1) * exp(-2 * external_couplings(system).of[field] * length));
    return length / sites * (q * share_of_state_0 - 1) / (q - 1);
}

static void warn_if_held(const struct system *system, const struct readings *readings,
                         enum field field, struct warnings *warnings)
{
    const struct estimate m =
        order_reading(readings, (struct order_parameter){field, false}, "magnetization").estimate;
    const double extreme = extreme_magnetization(system, readings, field);
    const double low = fmin(extreme, 0), high = fmax(extreme, 0);
    if (fmax(low - m.value, m.value - high) > SIGMAS * m.error + ROUNDING)
        warning_add(warnings, WARNING_METASTABLE,
                    "magnetization_%s is %.4g, but in equilibrium it lies between %.4g and %.4g in "
                    "this field. The run has stayed too long in one ordered state, so its averages "
                    "are wrong; embedding goes between them at every sweep",
                    field_names[field], m.value, low, high);
}

void warn_of_polarization(const struct system *system, const struct readings *readings,
                          struct warnings *warnings)
{
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++) {
        if (!system_is_in_field(system) || !system_has_field(system, field))
            continue;
        if (field != FIELD_SIGMA_TAU)
            warn_if_held(system, readings, field, warnings);
        const double xi =
            order_reading(readings, (struct order_parameter){field, false}, "xi").estimate.value;
        if (xi > ORDERED_XI_OVER_L * (double)system->geometry.size)
            warning_add(
                warnings, WARNING_ORDERED_PHASE,
                "%s is ordered here, and the field does not hold it in one state: its "
                "connected_chi and its xi of %.3g measure the jumps between states, so that "
                "is no correlation length",
                field_names[field], xi);
    }
}
