#include "engine/analysis/study/finder/stretches.h"

#include <gsl/gsl_sort_double.h>
#include <stdlib.h>

#include "engine/base/memory.h"

/* A field that follows the others has no say, and one that may turn with a transition that was
 * found holds no other. */
static bool counts(const struct orders *orders, const struct onsets *onsets,
                   const struct mapped_order *order, struct span span)
{
    for (const struct onset *each = onsets->items; each < onsets->items + onsets->count; each++)
        if (each->bracket.low < span.high && span.low < each->bracket.high &&
            (each->order == order ||
             orders_are_tied(orders, each->order, order, (struct estimate){each->coupling, 0})))
            return false;
    return !order_follows(orders, order, (span.low + span.high) / 2);
}

static bool is_unclear(const struct orders *orders, const struct onsets *onsets,
                       const struct mapped_order *order, double coupling)
{
    for (size_t i = 0; i < order->map.unclear_count; i++) {
        const struct span span = order->map.unclear[i];
        if (coupling > span.low && coupling < span.high && counts(orders, onsets, order, span))
            return true;
    }
    return false;
}

/* By the nearest change of its own, or else by the only phase that it shows. A field that follows
 * changes near the transition of the others, and in its own map perhaps a little late. */
static bool is_ordered(const struct onsets *onsets, const struct mapped_order *order,
                       double coupling)
{
    bool is_above = false, is_ordered_above = false;
    double least = INFINITY;
    for (size_t i = 0; i < order->map.bracket_count; i++) {
        const struct bracket bracket = order->map.brackets[i];
        double place = bracket.middle;
        for (const struct onset *each = onsets->items; each < onsets->items + onsets->count; each++)
            if (each->order == order && each->bracket.middle == bracket.middle)
                place = each->coupling;
        if (fabs(place - coupling) < least) {
            least = fabs(place - coupling);
            is_above = coupling > place;
            is_ordered_above = bracket.is_ordered_above;
        }
    }
    return least < INFINITY ? is_above == is_ordered_above : order->map.first == PHASE_ORDERED;
}

static bool sets_in(const struct onsets *onsets, const struct mapped_order *order)
{
    for (size_t i = 0; i < onsets->count; i++)
        if (onsets->items[i].order == order)
            return true;
    return false;
}

static void add_order(struct order_list *list, struct order_parameter order)
{
    list->items[list->count++] = order;
}

/* The product of two ordered fields is ordered, with the product of their patterns. Omega is both
 * sigma and tau unless K opposes that; it may then be only one of them. */
static bool completes(const struct orders *orders, const struct order_list *leading,
                      const struct mapped_order *order, const struct onsets *onsets,
                      double coupling)
{
    const struct order_parameter *all = leading->items, own = order->profile.order;
    for (size_t i = 0; i < leading->count; i++) {
        if (all[i].field == FIELD_OMEGA && own.field == FIELD_SIGMA_TAU)
            return is_ordered(onsets, order, coupling) ||
                   (!own.staggered &&
                    orders_system_at(orders, coupling).couplings.of[FIELD_SIGMA_TAU] >= 0);
        if (all[i].field == own.field)
            return is_ordered(onsets, order, coupling);
        for (size_t j = 0; j < i; j++)
            if (all[j].field != all[i].field &&
                (all[i].staggered != all[j].staggered) == own.staggered)
                return true;
    }
    /* An external field holds the third, and the two others order together. */
    return leading->count > 0 && system_is_in_field(&order->profile.sizes->curve->system) &&
           is_ordered(onsets, order, coupling);
}

static struct scan_phase phase_between(const struct orders *orders, const struct onsets *onsets,
                                       double from, double to)
{
    struct scan_phase phase = {from, .to = to};
    const double middle = (from + to) / 2;
    const struct mapped_order *end = orders->items + orders->count;
    struct order_list leading = {0};
    for (const struct mapped_order *order = orders->items; order < end; order++) {
        const bool follows = !sets_in(onsets, order) && order_follows(orders, order, middle);
        if (is_unclear(orders, onsets, order, middle))
            add_order(&phase.unclear, order->profile.order);
        else if (order->survives && !follows && is_ordered(onsets, order, middle))
            add_order(&leading, order->profile.order);
    }
    /* Two transitions in one gap may have come out in the wrong order. */
    if (leading.count == 2 && leading.items[0].field == leading.items[1].field &&
        curve_has_gap(profile_largest(&orders->items->profile)->curve, middle, middle))
        return (struct scan_phase){from, to, .unclear = leading};
    phase.ordered = leading;
    for (const struct mapped_order *order = orders->items; order < end; order++)
        if (order->survives && !sets_in(onsets, order) &&
            !order_list_has(&leading, order->profile.order) &&
            !order_list_has(&phase.unclear, order->profile.order) &&
            completes(orders, &leading, order, onsets, middle))
            add_order(&phase.ordered, order->profile.order);
    return phase;
}

void stretches_find(const struct orders *orders, const struct onsets *onsets,
                    struct transitions *out)
{
    if (orders->count == 0)
        return;
    const struct line *line = orders->line;
    size_t most = out->count + 2, count = 0;
    for (size_t i = 0; i < orders->count; i++)
        most += 2 * orders->items[i].map.unclear_count;
    double *ends = allocate(most, sizeof *ends);
    const struct curve *largest = profile_largest(&orders->items->profile)->curve;
    ends[count++] = largest->nodes->coupling;
    ends[count++] = largest->nodes[largest->node_count - 1].coupling;
    for (size_t i = 0; i < out->count; i++)
        ends[count++] = out->items[i].coupling.value;
    for (const struct mapped_order *order = orders->items; order < orders->items + orders->count;
         order++) {
        for (size_t i = 0; i < order->map.unclear_count; i++) {
            if (!counts(orders, onsets, order, order->map.unclear[i]))
                continue;
            ends[count++] = order->map.unclear[i].low;
            ends[count++] = order->map.unclear[i].high;
        }
    }
    gsl_sort(ends, 1, count);
    out->phases = allocate(count, sizeof *out->phases);
    for (size_t i = 1; i < count; i++) {
        const double from = ends[line->rises ? i - 1 : count - i],
                     to = ends[line->rises ? i : count - 1 - i];
        if (from != to)
            out->phases[out->phase_count++] = phase_between(orders, onsets, from, to);
    }
    free(ends);
}
