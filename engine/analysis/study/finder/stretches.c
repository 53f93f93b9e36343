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
            orders_are_tied(orders, each->order, order, (struct estimate){each->coupling, 0}))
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

/* By the nearest change of its own, or else by chi, or else by the only phase that it shows. */
static bool is_ordered(const struct orders *orders, const struct onsets *onsets,
                       const struct mapped_order *order, double coupling)
{
    const struct onset *nearest = NULL;
    for (const struct onset *each = onsets->items; each < onsets->items + onsets->count; each++)
        if (each->order == order &&
            (!nearest || fabs(each->coupling - coupling) < fabs(nearest->coupling - coupling)))
            nearest = each;
    if (nearest)
        return (coupling > nearest->coupling) == nearest->bracket.is_ordered_above;
    const enum phase plain = profile_plain_phase(&order->profile, coupling, 0);
    if (plain == PHASE_UNCLEAR && order_follows(orders, order, coupling))
        return false;
    return (plain != PHASE_UNCLEAR && order->map.bracket_count > 0 ? plain : order->map.first) ==
           PHASE_ORDERED;
}

/* A field that follows is ordered where both others are, with the product of their patterns. */
static void add_product(const struct orders *orders, double coupling, struct scan_phase *phase)
{
    const struct order_list *list = &phase->ordered;
    const bool is_pair = list->count == 1 && list->items->field == FIELD_OMEGA;
    if (!is_pair && (list->count != 2 || list->items[0].field == list->items[1].field ||
                     list->items[0].field == FIELD_OMEGA || list->items[1].field == FIELD_OMEGA))
        return;
    const struct mapped_order *product =
        orders_find(orders, is_pair ? (struct order_parameter){FIELD_SIGMA_TAU, false}
                                    : (struct order_parameter){
                                          field_product(list->items[0].field, list->items[1].field),
                                          list->items[0].staggered != list->items[1].staggered});
    if (product && product->survives && (!is_pair || order_follows(orders, product, coupling)))
        phase->ordered.items[phase->ordered.count++] = product->profile.order;
}

static struct scan_phase phase_between(const struct orders *orders, const struct onsets *onsets,
                                       double from, double to)
{
    struct scan_phase phase = {from, .to = to};
    const double middle = (from + to) / 2;
    for (const struct mapped_order *order = orders->items; order < orders->items + orders->count;
         order++) {
        struct order_list *list = is_unclear(orders, onsets, order, middle) ? &phase.unclear
                                  : order->survives && is_ordered(orders, onsets, order, middle)
                                      ? &phase.ordered
                                      : NULL;
        if (list)
            list->items[list->count++] = order->profile.order;
    }
    add_product(orders, middle, &phase);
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
