#include "engine/analysis/study/finder/onsets.h"

#include <stdlib.h>

#include "engine/analysis/study/finder/checks.h"
#include "engine/analysis/study/finder/locate.h"
#include "engine/analysis/study/scaling/crossover.h"
#include "engine/base/memory.h"

/* The stronger of two that overlap comes first. */
static struct onsets list_onsets(const struct orders *orders)
{
    struct onsets all = {.items = allocate(0, sizeof *all.items)};
    for (const struct mapped_order *order = orders->items; order < orders->items + orders->count;
         order++) {
        for (size_t i = 0; i < order->map.bracket_count; i++) {
            const struct bracket bracket = order->map.brackets[i];
            if (order_follows_across(orders, order, bracket))
                continue;
            size_t place = 0;
            while (place < all.count && !(brackets_meet(all.items[place].bracket, bracket) &&
                                          order_is_stronger(orders, order, all.items[place].order,
                                                            bracket_ordered_end(bracket))))
                place++;
            all.items = reallocate(all.items, all.count + 1, sizeof *all.items);
            for (size_t later = all.count++; later > place; later--)
                all.items[later] = all.items[later - 1];
            all.items[place] = (struct onset){order, bracket, NAN};
        }
    }
    return all;
}

/* Whether the weaker field has a transition of its own, further towards the ordered side. */
static bool lies_apart(const struct onset *stronger, const struct onset *weaker, double coupling)
{
    return orders_draw_apart(stronger->order, weaker->order, stronger->coupling) &&
           (coupling > stronger->coupling) == stronger->bracket.is_ordered_above;
}

/* Nothing makes the two order together, and the data do not tell them apart. */
static void leave_unresolved(struct transition *kept, const struct transition *other)
{
    kept->coupling.error =
        fmax(kept->coupling.error, fabs(other->coupling.value - kept->coupling.value) / 2);
    char names[2][ORDER_NAME_SIZE];
    order_name(&kept->largest->system, kept->order_parameter, names[0]);
    order_name(&kept->largest->system, other->order_parameter, names[1]);
    warn_of_crossover(&kept->doubts, (struct doubt){.kind = DOUBT_CHANCE, CRITICAL_POINT},
                      curve_size(kept->largest),
                      "%s and %s both order near here, and no symmetry makes them do so together, "
                      "so critical_point may stand for two transitions",
                      names[0], names[1]);
}

/* Returns whether a transition that is known already takes in this onset. `found` is its own
 * transition, or NULL to ask only what symmetry says. */
static bool joins(const struct orders *orders, const struct onset *const *speakers,
                  struct transitions *known, struct onset *onset, const struct transition *found)
{
    for (size_t i = 0; i < known->count; i++) {
        struct transition *old = &known->items[i];
        if (speakers[i]->order == onset->order ||
            !brackets_meet(speakers[i]->bracket, onset->bracket))
            continue;
        if (found ? lies_apart(speakers[i], onset, found->coupling.value)
                  : !orders_are_tied(orders, speakers[i]->order, onset->order, old->coupling))
            continue;
        if (found)
            leave_unresolved(old, found);
        onset->coupling = old->coupling.value;
        return true;
    }
    return false;
}

struct onsets onsets_find(const struct orders *orders, struct transitions *out)
{
    const struct onsets all = list_onsets(orders);
    const struct onset **speakers = allocate(all.count, sizeof(struct onset *));
    out->items = allocate(all.count, sizeof *out->items);
    for (struct onset *onset = all.items; onset < all.items + all.count; onset++) {
        if (joins(orders, speakers, out, onset, NULL))
            continue;
        struct transition found = locate_transition(&onset->order->profile, onset->bracket);
        if (joins(orders, speakers, out, onset, &found)) {
            transition_release(&found);
            continue;
        }
        check_place(orders, onset->bracket, &found);
        onset->coupling = found.coupling.value;
        speakers[out->count] = onset;
        out->items[out->count++] = found;
    }
    free(speakers);
    return all;
}

void onsets_follow(const struct onsets *onsets, const struct transitions *transitions)
{
    for (struct onset *onset = onsets->items; onset < onsets->items + onsets->count; onset++) {
        double nearest = transitions->count > 0 ? INFINITY : onset->coupling;
        for (size_t i = 0; i < transitions->count; i++) {
            const double place = transitions->items[i].coupling.value;
            if (fabs(place - onset->coupling) < fabs(nearest - onset->coupling))
                nearest = place;
        }
        onset->coupling = nearest;
    }
}
