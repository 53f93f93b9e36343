#include "engine/analysis/study/finder/advice.h"

#include <stdio.h>

#include "engine/analysis/job/polarization.h"
#include "engine/model/exact.h"

bool is_critical_throughout(const struct curve *curve)
{
    for (size_t i = 0; i < curve->job_count; i++)
        if (exact_of(&curve->jobs[i].member->system).critical != KNOWN_TRUE)
            return false;
    return exact_of(&curve->system).critical == KNOWN_TRUE;
}

/* Never -0. */
static double rounded(double value, int decimals)
{
    return round(value * pow(10, decimals)) / pow(10, decimals) + 0.0;
}

/* The next scan should reach three deviations to each side, in steps of two at most. */
void warn_if_coarse(const struct line *line, const struct transition *transition,
                    struct doubts *doubts)
{
    const struct curve *largest = transition->largest;
    const double value = transition->coupling.value, reach = 2 * transition->coupling.error;
    const bool has_gap = curve_has_gap(largest, value - reach, value + reach);
    const bool is_at_end = value - reach < line->low || value + reach > line->high;
    if (!has_gap && !is_at_end)
        return;
    const double width = 1 / curve_deviation_at(largest, value),
                 half = fmax(1.5 * reach, 3 * width);
    /* Past an end of the line, a temperature must stay positive, and a coupling keep its sign. */
    const double low = line->low, high = line->high;
    const double from = fmax(value - half, !is_at_end ? low
                                           : low >= 0 ? low / 2
                                                      : -INFINITY),
                 to = fmin(value + half, !is_at_end  ? high
                                         : high <= 0 ? high / 2
                                                     : INFINITY);
    const int decimals = (int)fmax(1 - floor(log10(from > 0 ? fmin(half, from) : half)), 0);
    doubt_add(
        doubts, WARNING_COARSE_SCAN,
        "%s the transition near %s = %.*f, so its place is less certain than it could be, and its "
        "exponents may be missing; scan next from %.*f to %.*f, with %.0f steps",
        has_gap ? "the steps are too wide for the largest size to reach"
                : "the scan ends too close to",
        line->coupling, decimals, value, decimals, rounded(from, decimals), decimals,
        rounded(to, decimals), fmax(ceil((to - from) / (2 * width)) + 1, 7));
}

/* Why a scan could show no transition even if it crossed one, or NULL. */
static const char *obstacle(const struct orders *orders, const struct curve *largest)
{
    if (largest && field_hides_transitions(&largest->system))
        return FIELD_HIDES_TRANSITIONS;
    if (largest && !can(largest->abilities, HAS_SIZE))
        return "that takes a limit of growing sizes, and a graph has just one; see the peaks, and "
               "the coexistence of any job that has weighed two phases";
    if (largest && is_critical_throughout(largest))
        return "every step is known to be critical, so the scan runs along a transition and does "
               "not cross it";
    if (!largest || orders->count == 0)
        return "that takes two sizes or more, each with some hundreds of sweeps at two steps or "
               "more";
    return NULL;
}

static void warn_if_unclear(const struct line *line, const struct curve *largest,
                            const struct transitions *found, struct doubts *doubts)
{
    for (const struct scan_phase *phase = found->phases; phase < found->phases + found->phase_count;
         phase++) {
        if (phase->unclear.count == 0)
            continue;
        const double low = fmin(phase->from, phase->to), high = fmax(phase->from, phase->to);
        char name[ORDER_NAME_SIZE];
        order_name(&largest->system, phase->unclear.items[0], name);
        doubt_add(
            doubts, found->count > 0 ? WARNING_COARSE_SCAN : WARNING_NO_CROSSING,
            "%s from %s = %.5g to %.5g, %s is neither clearly ordered nor clearly disordered; "
            "%s, run longer, or add a larger size",
            found->count > 0 ? "a transition may be missing:"
                             : "no transition was found, but one may lie close:",
            line->coupling, low, high, name,
            low == line->low && high == line->high ? "widen the range"
            : low == line->low                     ? "scan further down"
            : high == line->high                   ? "scan further up"
                                                   : "add steps there");
    }
}

/* The logarithm of the largest susceptibility at one end of the line. */
static double log_chi_at(const struct orders *orders, bool is_high_end)
{
    double most = -INFINITY;
    for (const struct mapped_order *order = orders->items; order < orders->items + orders->count;
         order++) {
        const struct track *chi = &profile_largest(&order->profile)->tracks[LOG_CHI];
        if (order->survives)
            most = fmax(most,
                        chi->values[is_high_end ? chi->curve->node_count - 1 : 0].estimate.value);
    }
    return most;
}

/* Frustration may keep a model disordered at every temperature, so it gets no advice. */
static void explain_one_phase(const struct orders *orders, const struct curve *largest,
                              const struct scan_phase *phase, struct doubts *doubts)
{
    const struct line *line = orders->line;
    const bool is_ordered = phase->ordered.count > 0,
               goes_up = (log_chi_at(orders, true) > log_chi_at(orders, false)) != is_ordered;
    const double low = fmin(phase->from, phase->to), high = fmax(phase->from, phase->to);
    const struct system end = line_system_at(line, &largest->system, goes_up ? high : low);
    char name[ORDER_NAME_SIZE] = "the model", advice[200];
    if (is_ordered)
        order_name(&end, phase->ordered.items[0], name);
    if (!is_ordered && system_has_frustrated_bonds(end))
        snprintf(advice, sizeof advice,
                 "the model is frustrated, so it may order at no temperature, or in a pattern "
                 "that is neither uniform nor staggered");
    else if (low > line->low || high < line->high)
        snprintf(advice, sizeof advice,
                 "the largest size has no results for the rest of the range");
    else if (!is_ordered && log_chi_at(orders, goes_up) < 0)
        snprintf(
            advice, sizeof advice,
            "no susceptibility exceeds that of free spins at either end, so nothing points to one");
    else
        snprintf(advice, sizeof advice, "scan further%s, past %s = %.5g%s",
                 *line->coupling == 'h' ? ""
                 : is_ordered           ? " towards weak couplings, or high temperatures"
                                        : " towards strong couplings, or low temperatures",
                 line->coupling, goes_up ? high : low,
                 !is_ordered && geometry_has_boundary(&end.geometry, BOUNDARY_OPEN)
                     ? ". Open boundaries delay the order, so larger sizes may show it sooner"
                     : "");
    doubt_add(doubts, WARNING_NO_CROSSING,
              "no transition was found: %s is %s from %s = %.5g to %.5g, and no step is "
              "clearly %s; %s",
              name, is_ordered ? "ordered" : "disordered", line->coupling, low, high,
              is_ordered ? "disordered" : "ordered", advice);
}

/* An order that comes and goes is real at times, but among frustrated runs it is more often false.
 */
static void warn_if_frozen(const struct orders *orders, struct doubts *doubts)
{
    for (const struct mapped_order *order = orders->items; order < orders->items + orders->count;
         order++) {
        const struct phase_map *map = &order->map;
        for (size_t i = 0; map->bracket_count > 1 && i < map->bracket_count; i++) {
            const struct system system = orders_system_at(orders, map->brackets[i].middle);
            if (system_is_frustrated(&system) &&
                !order_follows_across(orders, order, map->brackets[i]))
                doubt_raise(
                    doubts, (struct doubt){WARNING_FRUSTRATION, .kind = DOUBT_GRAVE},
                    "a field seems to order more than once along this line. Frustration or an "
                    "antiperiodic boundary can freeze a run in a state that passes for "
                    "either phase, so some of these transitions may be false; run far "
                    "longer, or stay at higher temperatures");
        }
    }
}

void advise(const struct orders *orders, const struct curve *largest,
            const struct transitions *found, struct doubts *doubts)
{
    const char *reason = found->count == 0 ? obstacle(orders, largest) : NULL;
    if (reason) {
        doubt_add(doubts, WARNING_NO_CROSSING, "no transition was found: %s", reason);
        return;
    }
    warn_if_unclear(orders->line, largest, found, doubts);
    if (found->count == 0)
        explain_one_phase(orders, largest, found->phases, doubts);
    warn_if_frozen(orders, doubts);
    if (found->count > 1)
        doubt_add(doubts, WARNING_SEVERAL_TRANSITIONS,
                  "the scan crosses %zu transitions; critical_point is the first, that of %s, "
                  "and transitions lists them all",
                  found->count, order_field_name(&largest->system, found->items->order_parameter));
}
