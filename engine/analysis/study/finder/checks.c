#include "engine/analysis/study/finder/checks.h"

#include "engine/analysis/study/finder/crossings.h"
#include "engine/analysis/study/scaling/crossover.h"

#define DISAGREES 3.5 /* errors */

void check_place(const struct profile *profile, struct bracket bracket,
                 struct transition *transition)
{
    const struct doubt doubt = {.kind = DOUBT_CHANCE, CRITICAL_POINT};
    const struct profile_size *largest = profile_largest(profile), *next = largest;
    while (curve_size(next->curve) == curve_size(largest->curve))
        next--;
    const struct estimate place = transition->coupling,
                          crossing = crossing_locate(next->curve, largest->curve, profile->order,
                                                     ORDER_LOGIT, bracket);
    if (fabs(place.value - crossing.value) > DISAGREES * hypot(place.error, crossing.error))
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
        warn_of_crossover(&transition->exponents.doubts, (struct doubt){.kind = DOUBT_GRAVE},
                          curve_size(transition->largest),
                          "%s is nearly critical here too, so all exponents lie between those of "
                          "this transition and those of the point where the two meet",
                          name);
    }
}
