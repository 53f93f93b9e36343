#include "engine/analysis/study/finder/advice.h"

#include "engine/analysis/job/polarization.h"
#include "engine/analysis/study/curves/track.h"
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
void warn_if_coarse(const struct search *search, const struct transition *transition,
                    struct doubts *doubts)
{
    const struct curve *largest = search->largest;
    const double value = transition->coupling.value, reach = 2 * transition->coupling.error;
    bool has_gap = false;
    for (const struct node *node = largest->nodes + 1; node < largest->nodes + largest->node_count;
         node++)
        has_gap |= node->distance > GAP_DISTANCE && node->coupling > value - reach &&
                   node[-1].coupling < value + reach;
    const bool is_at_end = value - reach < search->line->low || value + reach > search->line->high;
    if (!has_gap && !is_at_end)
        return;
    const double width = 1 / curve_deviation_at(largest, value),
                 half = fmax(1.5 * reach, 3 * width);
    /* Past an end of the line, a temperature must stay positive, and a coupling keep its sign. */
    const double low = search->line->low, high = search->line->high;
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
        search->line->coupling, decimals, value, decimals, rounded(from, decimals), decimals,
        rounded(to, decimals), fmax(ceil((to - from) / (2 * width)) + 1, 7));
}

void explain_absence(const struct search *search, enum phase seen, struct doubts *doubts)
{
    const char *reason =
        "the Binder cumulants of the smallest and the largest size never differ by three errors on "
        "both sides of any coupling; widen the range, run longer, or add a larger size";
    if (search->count > 0 && field_hides_transitions(&search->largest->system))
        reason = FIELD_HIDES_TRANSITIONS;
    else if (search->count > 0 && !can(search->largest->abilities, HAS_SIZE))
        reason =
            "that takes a limit of growing sizes, and a graph has just one; see the peaks, and "
            "the coexistence of any job that has weighed two phases";
    else if (search->count == 0 || size_of(search->smallest) == size_of(search->largest))
        reason =
            "that takes two sizes or more, each with some hundreds of sweeps at two steps or more";
    else if (is_critical_throughout(search->largest))
        reason = "every step is known to be critical, so the scan runs along a transition and does "
                 "not cross it";
    else if (search->largest->nodes->coupling > search->line->low ||
             search->largest->nodes[search->largest->node_count - 1].coupling < search->line->high)
        reason = "the largest size has no results for part of the range, so far";
    else if (geometry_has_boundary(&search->largest->system.geometry, BOUNDARY_ANTIPERIODIC))
        reason = "with an antiperiodic boundary the Binder cumulant hardly shows order";
    else if (seen == PHASE_DISORDERED)
        reason = "no step is clearly ordered; scan further towards strong couplings, or low "
                 "temperatures";
    else if (seen == PHASE_ORDERED)
        reason = "no step is clearly disordered; scan further towards weak couplings, or high "
                 "temperatures";
    doubt_add(doubts, WARNING_NO_CROSSING, "no transition was found: %s", reason);
}
