#include "engine/analysis/study/finder/finder.h"

#include <stdlib.h>

#include "engine/analysis/study/finder/advice.h"
#include "engine/analysis/study/finder/checks.h"
#include "engine/analysis/study/finder/crossings.h"
#include "engine/analysis/study/finder/jumps.h"
#include "engine/analysis/study/finder/stretches.h"
#include "engine/analysis/study/scan_exponents.h"
#include "engine/base/memory.h"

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

/* For one that is not of first order. */
static void describe(const struct orders *orders, const struct transitions *all,
                     struct transition *transition)
{
    const struct profile *profile = &orders_find(orders, transition->order_parameter)->profile;
    const struct curve **curves = allocate(profile->count, sizeof(struct curve *));
    for (size_t i = 0; i < profile->count; i++)
        curves[i] = profile->sizes[i].curve;
    check_neighbours(orders, transition);
    enum phase product_phases[2];
    for (int staggered = 0; staggered < 2; staggered++)
        product_phases[staggered] = transitions_phase_across(
            all, transition, (struct order_parameter){FIELD_SIGMA_TAU, staggered});
    scan_fit_exponents(transition, curves, profile->count, orders->line, product_phases);
    free(curves);
}

void transitions_find(const struct curves *curves, struct transitions *out, struct doubts *doubts)
{
    *out = (struct transitions){0};
    size_t count;
    const struct curve **by_size = curves_by_size(curves, &count);
    const struct curve *smallest = count > 0 ? by_size[0] : NULL,
                       *largest = count > 0 ? by_size[count - 1] : NULL;
    free(by_size);

    struct orders orders = {.line = &curves->line};
    if (largest && !is_critical_throughout(largest)) {
        orders_create(&orders, curves);
        crossings_find(curves, out);
    }
    const struct onsets onsets = onsets_find(&orders, out);
    if (largest && can(largest->abilities, HAS_SIZE))
        jumps_find(curves, smallest, largest, out);
    qsort(out->items, out->count, sizeof *out->items,
          curves->line.rises ? by_coupling : by_falling_coupling);
    onsets_follow(&onsets, out);
    stretches_find(&orders, &onsets, out);
    for (struct transition *transition = out->items; transition < out->items + out->count;
         transition++) {
        transition->exact = scan_known_place(transition, &curves->line, out->count == 1);
        if (transition->order != ORDER_FIRST)
            describe(&orders, out, transition);
        if (transition->place_data)
            warn_if_coarse(&curves->line, transition, doubts);
    }
    advise(&orders, largest, out, doubts);
    free(onsets.items);
    orders_release(&orders);
}
