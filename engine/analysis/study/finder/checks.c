#include "engine/analysis/study/finder/checks.h"

#include "engine/analysis/study/finder/crossings.h"
#include "engine/analysis/study/scaling/crossover.h"

#define DISAGREES 3.5 /* errors */

/* Whether two jobs at one coupling beyond the place show a kappa clearly past the critical powers.
 * A frozen run spoils the curves around it, and by itself gives a kappa far above d. */
static bool shows_order(const struct profile *profile, struct bracket bracket, double place)
{
    const struct curve *small = profile->sizes->curve, *large = profile_largest(profile)->curve;
    const double span = log((double)curve_size(large) / curve_size(small));
    char name[OBSERVABLE_NAME_SIZE];
    order_observable(profile->order, "chi", name);
    for (size_t i = 0; i < small->job_count * large->job_count; i++) {
        const struct curve_job *a = &small->jobs[i / large->job_count],
                               *b = &large->jobs[i % large->job_count];
        struct estimate chi[2];
        if (a->coupling != b->coupling || (a->coupling > place) != bracket.is_ordered_above ||
            !member_estimate(a->member, name, &chi[0]) ||
            !member_estimate(b->member, name, &chi[1]))
            continue;
        const double power = log(chi[1].value / chi[0].value) / span,
                     error = hypot(chi[0].error / chi[0].value, chi[1].error / chi[1].value) / span;
        if (power - SIGNIFICANT * fmax(error, 0) > profile_most_critical_power(profile) &&
            power < profile_dimensions(profile) + 1)
            return true;
    }
    return false;
}

void check_place(const struct orders *orders, struct bracket bracket, struct transition *transition)
{
    const struct profile *profile = &orders_find(orders, transition->order_parameter)->profile;
    const struct doubt doubt = {.kind = DOUBT_CHANCE, CRITICAL_POINT};
    const struct profile_size *largest = profile_largest(profile), *next = largest;
    while (curve_size(next->curve) == curve_size(largest->curve))
        next--;
    const struct estimate place = transition->coupling,
                          crossing = crossing_locate(next->curve, largest->curve, profile->order,
                                                     ORDER_LOGIT, bracket);
    /* On the way to a critical point at T = 0, xi outgrows the sizes and the cumulants meet. */
    if (system_has_frustrated_bonds(orders_system_at(orders, place.value)) &&
        !shows_order(profile, bracket, place.value))
        warn_of_crossover(
            &transition->doubts, doubt, curve_size(largest->curve),
            "beyond critical_point, chi grows no faster with L than at a critical point, "
            "so there may be no order and no transition");
    /* Within an ordered phase, the cumulants may cross again. */
    if (fabs(place.value - crossing.value) > DISAGREES * hypot(place.error, crossing.error) &&
        profile_power(profile, crossing.value).value < profile_most_critical_power(profile))
        warn_of_crossover(
            &transition->doubts, doubt, curve_size(largest->curve),
            "critical_point lies far from %.6g, where the Binder cumulants of the two "
            "largest sizes cross",
            crossing.value);
    const double size = size_that_sways(transition->place_data);
    if (!isnan(size))
        warn_of_crossover(
            &transition->doubts, doubt, curve_size(largest->curve),
            "critical_point moves by more than its error allows if L = %.0f is left out", size);
}

void check_neighbours(const struct orders *orders, struct transition *transition)
{
    const struct mapped_order *own = orders_find(orders, transition->order_parameter);
    const struct estimate place = transition->coupling;
    for (const struct mapped_order *other = orders->items; other < orders->items + orders->count;
         other++) {
        if (other == own || !other->survives ||
            isnan(profile_power(&other->profile, place.value).value) ||
            profile_plain_phase(&other->profile, place.value, 0) != PHASE_UNCLEAR ||
            order_follows(orders, other, place.value) ||
            orders_are_tied(orders, own, other, place) ||
            !orders_interact(orders, own, other, place.value))
            continue;
        char name[ORDER_NAME_SIZE];
        order_name(&transition->largest->system, other->profile.order, name);
        warn_of_crossover(&transition->exponents.doubts, (struct doubt){.kind = DOUBT_CHANCE},
                          curve_size(transition->largest),
                          "%s is nearly critical here too, so all exponents lie between those of "
                          "this transition and those of the point where the two meet",
                          name);
        warn_of_crossover(&transition->doubts, (struct doubt){.kind = DOUBT_CHANCE, CRITICAL_POINT},
                          curve_size(transition->largest),
                          "%s is nearly critical here too, which draws critical_point towards the "
                          "transition of that field",
                          name);
    }
}
