#include "engine/analysis/job/polarization.h"

#include "engine/model/external.h"

#define SIGMAS 5
#define ROUNDING 1e-6

/* A field counts as ordered if var |M| is below this share of <|M|>^2. It is 0.57 in a disordered
 * phase, and about 0.1 at the 2D Ising point. */
#define ORDERED_SCATTER 0.12

/* With fewer visits to a rare state, the error of its share is itself unreliable. */
#define ENOUGH_VISITS 30

bool field_hides_transitions(const struct system *system)
{
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++)
        if (order_survives_field(system,
                                 (struct order_parameter){field, has_staggered_series(system)}))
            return false;
    return true;
}

static struct estimate reading(const struct readings *readings, const char *quantity,
                               enum field field)
{
    return order_reading(readings, (struct order_parameter){field, false}, quantity).estimate;
}

/* The chance that one giant spin of so many sites is in state 0. */
static double share_of_state_0(const struct system *system, enum field field, double length)
{
    const double gain = 2 * external_couplings(system).of[field] * length;
    return 1 / (1 + (system->states[field] - 1) * exp(-gain));
}

/* The magnetization of one giant spin of so many sites, for each of those. */
static double giant_magnetization(const struct system *system, enum field field, double length)
{
    const double q = system->states[field];
    return (q * share_of_state_0(system, field, length) - 1) / (q - 1);
}

struct bounds {
    double near, far; /* from 0 */
};

/* For two states, <M> = <|M| tanh(h |M|)>. That is at most its value at the root of <M^2>, by
 * Jensen's inequality, and at least <M^2> / V times tanh(h V). With more states the magnetization
 * is at most that of a giant spin, and the like lower bound holds only where all is ordered, so it
 * is made to fall off faster. */
static struct bounds bounds_of(const struct system *system, const struct readings *readings,
                               enum field field)
{
    const double sites = (double)system_sites(system), chi = reading(readings, "chi", field).value;
    const double whole = giant_magnetization(system, field, sites);
    if (system->states[field] == 2)
        return (struct bounds){chi / sites * whole,
                               sqrt(chi / sites) *
                                   giant_magnetization(system, field, sqrt(chi * sites))};
    const double linear = sites * giant_magnetization(system, field, 1);
    return (struct bounds){whole > 0 ? pow(chi / sites, 3) * fmin(whole, linear) : 0, whole};
}

/* By Griffiths's inequalities, the product of two ferromagnetic fields has the sign of h h'. */
static struct bounds product_bounds(const struct system *system)
{
    const struct couplings fields = external_couplings(system);
    const double product = fields.of[FIELD_SIGMA] * fields.of[FIELD_TAU];
    return (struct bounds){0, (product > 0) - (product < 0)};
}

static void warn_if_held(const struct readings *readings, enum field field, struct bounds bounds,
                         struct doubts *doubts)
{
    const double low = fmin(bounds.near, bounds.far), high = fmax(bounds.near, bounds.far);
    const struct estimate m = reading(readings, "magnetization", field),
                          chi = reading(readings, "chi", field);
    const double error = hypot(m.error, bounds.near * chi.error / chi.value);
    if (fmax(low - m.value, m.value - high) > SIGMAS * error + ROUNDING)
        doubt_add(doubts, WARNING_METASTABLE,
                  "magnetization_%s is %.4g, but in equilibrium it lies between %.4g and %.4g in "
                  "this field. The run has stayed too long in one ordered state, so its averages "
                  "are wrong; embedding goes between them at every sweep",
                  field_names[field], m.value, low, high);
}

/* The whole lattice seldom turns against the field, but M then moves so far that these visits may
 * be much of its variance. */
static void warn_of_rare_turns(const struct system *system, const struct readings *readings,
                               enum field field, double sweeps, struct doubts *doubts)
{
    const double sites = (double)system_sites(system), q = system->states[field];
    const double length = reading(readings, "abs_magnetization", field).value * sites;
    const double scatter = reading(readings, "chi", field).value * sites / (length * length) - 1;
    const double share = share_of_state_0(system, field, length), chance = fmin(share, 1 - share);
    const double added = chance * pow(length * q / (q - 1), 2) / sites;
    const char *name = q == 2 ? "connected_chi" : "longitudinal_chi";
    if (external_polarizes(system, field) && scatter < ORDERED_SCATTER &&
        chance * sweeps < ENOUGH_VISITS && added > reading(readings, name, field).error)
        doubt_add(doubts, WARNING_SHORT_RUN,
                  "the whole lattice turns against the field about once in %.2g sweeps, and "
                  "that adds about %.2g to %s_%s. This run is too short to weigh it, so the "
                  "susceptibilities, xi and heat_capacity may be far outside their errors; use "
                  "%.1g sweeps, or a larger lattice",
                  1 / chance, added, name, field_names[field], 1.5 * ENOUGH_VISITS / chance);
}

void warn_of_unweighed_states(const struct system *system, const struct readings *readings,
                              uint64_t sweeps, struct doubts *doubts)
{
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++) {
        if (!system_is_in_field(system) || !system_has_field(system, field))
            continue;
        warn_if_held(readings, field, bounds_of(system, readings, field), doubts);
        warn_of_rare_turns(system, readings, field, (double)sweeps, doubts);
    }
    if (system_is_in_field(system) && system_is_ising(system) &&
        !system_has_negative_coupling(system) &&
        !geometry_has_boundary(&system->geometry, BOUNDARY_ANTIPERIODIC))
        warn_if_held(readings, FIELD_SIGMA_TAU, product_bounds(system), doubts);
}

void warn_of_jumping_xi(const struct system *system, const struct readings *readings,
                        struct doubts *doubts)
{
    for (enum field field = 0; field < FIELD_COUNT && system_is_in_field(system); field++) {
        char name[OBSERVABLE_NAME_SIZE];
        order_observable((struct order_parameter){field, false}, "xi", name);
        const double xi = reading(readings, "xi", field).value;
        if (xi > ORDERED_XI_OVER_L * (double)geometry_longest_side(&system->geometry))
            doubt_about(doubts, name, WARNING_ORDERED_PHASE,
                        "%s is ordered here, and the field does not hold it in one state: its "
                        "connected_chi and its xi of %.3g measure the jumps between states, so "
                        "that is no correlation length",
                        field_names[field], xi);
    }
}
