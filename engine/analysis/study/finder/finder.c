#include "engine/analysis/study/finder/finder.h"

#include <stdlib.h>

#include "engine/analysis/study/finder/advice.h"
#include "engine/analysis/study/finder/jumps.h"
#include "engine/analysis/study/finder/locate.h"
#include "engine/analysis/study/finder/wrapping.h"
#include "engine/analysis/study/scan_exponents.h"
#include "engine/base/memory.h"

static struct readings readings_of(const struct curve *curve)
{
    return (struct readings){curve->observable_count, curve->observables, curve->values};
}

/* Of the curves that have this order parameter, or of all if it is NULL. */
static struct search search_of(const struct curves *curves, const struct order_parameter *order)
{
    struct search search = {&curves->line,
                            .by_size = allocate(curves->count, sizeof(struct curve *))};
    for (const struct curve *curve = curves->items; curve < curves->items + curves->count;
         curve++) {
        const struct readings readings = readings_of(curve);
        if (curve->node_count < 2 || (order && !readings_have_order(&readings, *order)))
            continue;
        size_t place = search.count++;
        for (; place > 0 && size_of(search.by_size[place - 1]) > size_of(curve); place--)
            search.by_size[place] = search.by_size[place - 1];
        search.by_size[place] = curve;
    }
    search.smallest = search.by_size[0];
    search.largest = search.by_size[MAX(search.count, 1) - 1];
    return search;
}

/* At the largest size, and for comparing order parameters alone. */
static double chi_of(const struct transition *transition, double coupling)
{
    char name[OBSERVABLE_NAME_SIZE];
    struct track track;
    order_observable(transition->order_parameter, "chi", name);
    track_create(&track, transition->largest, name);
    const double chi = track_estimate(&track, coupling).value;
    free(track.values);
    return chi;
}

/* Several order parameters set in at one transition. They count as one if they agree, or lie closer
 * than the largest size can resolve, and the one with the largest susceptibility speaks for it. */
static void add_transition(struct transitions *all, const struct transition *found)
{
    const struct estimate here = found->coupling;
    for (struct transition *old = all->items; old < all->items + all->count; old++) {
        const double apart = fabs(old->coupling.value - here.value);
        if (apart < 2 * (old->coupling.error + here.error) ||
            apart * curve_deviation_at(found->largest, here.value) < 1) {
            if (chi_of(found, here.value) > CLEARLY_LARGER * chi_of(old, here.value))
                *old = *found;
            return;
        }
    }
    all->items = reallocate(all->items, all->count + 1, sizeof *all->items);
    all->items[all->count++] = *found;
}

/* Returns the phase of the whole scan, should this order parameter show no transition. */
static enum phase find_for(const struct curves *curves, struct order_parameter order,
                           struct transitions *out)
{
    const struct search search = search_of(curves, &order);
    const struct brackets brackets = locate_brackets(search.smallest, search.largest, order);
    for (size_t i = 0; i < brackets.count; i++) {
        struct posterior posterior;
        locate_transition(search.by_size, search.count, order, brackets.items[i], &posterior);
        struct transition found = transition_create();
        found.order_parameter = order;
        found.smallest = search.smallest;
        found.largest = search.largest;
        found.coupling = posterior_estimate(&posterior);
        for (size_t place = 0; place < LIKELY_PLACES; place++)
            found.likely_couplings[place] =
                posterior_quantile(&posterior, ((double)place + 0.5) / LIKELY_PLACES);
        if (posterior.count > 0)
            add_transition(out, &found);
    }
    free(search.by_size);
    return brackets.last_phase;
}

static enum phase find_transitions(const struct curves *curves, const struct search *search,
                                   struct transitions *out)
{
    const struct curve *richest = search->largest;
    for (size_t i = 0; i < search->count; i++)
        if (search->by_size[i]->observable_count > richest->observable_count)
            richest = search->by_size[i];
    const struct readings readings = readings_of(richest);
    struct order_parameter orders[MAX_ORDER_PARAMETERS];
    enum phase seen = PHASE_UNCLEAR;
    for (size_t i = 0, tried = 0, count = order_parameters(&readings, orders); i < count; i++) {
        if (!order_survives_field(&richest->system, orders[i]))
            continue;
        const enum phase phase = find_for(curves, orders[i], out);
        seen = tried++ == 0 || phase == PHASE_ORDERED ? phase : seen;
    }
    return seen;
}

static void add_crossings(const struct curve *small, const struct curve *large,
                          struct transitions *out)
{
    static const struct {
        enum order_measure measure;
        bool staggered;
        crossing_locator *locate;
    } kinds[] = {{LOG_XI_OVER_L, false, locate_crossing},
                 {ORDER_LOGIT, false, locate_crossing},
                 {ORDER_LOGIT, true, locate_crossing},
                 {WRAPPING_X, false, locate_wrapping_crossing},
                 {WRAPPING_ANY, false, locate_wrapping_crossing},
                 {WRAPPING_ALL, false, locate_wrapping_crossing}};
    for (size_t i = 0; i < LENGTH(kinds) * FIELD_COUNT; i++) {
        const size_t kind = i / FIELD_COUNT;
        const struct order_parameter order = {(enum field)(i % FIELD_COUNT), kinds[kind].staggered};
        if (!order_survives_field(&large->system, order))
            continue;
        const struct brackets brackets = locate_brackets(small, large, order);
        for (size_t j = 0; j < brackets.count; j++) {
            struct crossing crossing = {
                kinds[kind].locate(small, large, order, kinds[kind].measure, brackets.items[j]),
                .small = small, .large = large};
            if (isnan(crossing.coupling.value))
                continue;
            order_observable(order, order_measure_quantities[kinds[kind].measure],
                             crossing.observable);
            out->crossings = reallocate(out->crossings, out->crossing_count + 1, sizeof crossing);
            out->crossings[out->crossing_count++] = crossing;
        }
    }
}

static int by_coupling(const void *left, const void *right)
{
    const double a = ((const struct transition *)left)->coupling.value,
                 b = ((const struct transition *)right)->coupling.value;
    return (a > b) - (a < b);
}

static int by_falling_coupling(const void *first, const void *second)
{
    return -by_coupling(first, second);
}

void transitions_find(const struct curves *curves, struct transitions *out, struct doubts *doubts)
{
    *out = (struct transitions){.items = allocate(0, sizeof *out->items)};
    const struct search search = search_of(curves, NULL);
    enum phase seen = PHASE_UNCLEAR;
    if (search.count > 0 && size_of(search.smallest) != size_of(search.largest) &&
        !is_critical_throughout(search.largest)) {
        seen = find_transitions(curves, &search, out);
        for (const struct curve *curve = curves->items + 1; curve < curves->items + curves->count;
             curve++)
            if (curve[-1].algorithm == curve->algorithm)
                add_crossings(curve - 1, curve, out);
    }
    if (search.count > 0 && can(search.largest->abilities, HAS_SIZE))
        jumps_find(curves, search.smallest, search.largest, out);
    qsort(out->items, out->count, sizeof *out->items,
          curves->line.rises ? by_coupling : by_falling_coupling);
    for (struct transition *transition = out->items; transition < out->items + out->count;
         transition++) {
        transition->exact = scan_known_place(transition, &curves->line, out->count == 1);
        if (transition->order == ORDER_FIRST)
            continue;
        const struct search own = search_of(curves, &transition->order_parameter);
        scan_fit_exponents(transition, own.by_size, own.count, own.line);
        warn_if_coarse(&own, transition, doubts);
        free(own.by_size);
    }
    if (out->count == 0)
        explain_absence(&search, seen, doubts);
    else if (geometry_has_boundary(&search.largest->system.geometry, BOUNDARY_ANTIPERIODIC))
        doubt_raise(
            doubts, (struct doubt){WARNING_FRUSTRATION, .kind = DOUBT_GRAVE},
            "an antiperiodic boundary keeps a domain wall in the ordered phase, so the Binder "
            "cumulant hardly shows order, and the transition may be misplaced; "
            "look for it with periodic boundaries");
    if (out->count > 1)
        doubt_add(doubts, WARNING_SEVERAL_TRANSITIONS,
                  "the scan crosses %zu transitions; critical_point is the first, that of %s, "
                  "and transitions lists them all",
                  out->count,
                  order_field_name(&search.largest->system, out->items->order_parameter));
    free(search.by_size);
}
