#include "engine/analysis/study/transition.h"

#include <stdlib.h>

#include "engine/analysis/study/scaling/dynamic.h"
#include "engine/analysis/study/settling.h"
#include "engine/base/memory.h"
#include "engine/measure/extra.h"

const char *const transition_orders[3] = {"undecided", "continuous", "first"};

struct transition transition_create(void)
{
    struct transition transition = {
        .coupling = NO_ESTIMATE, .exact = NAN, .exponents.dimensions = NAN};
    for (size_t i = 0; i < LIKELY_PLACES; i++)
        transition.likely_couplings[i] = NAN;
    return transition;
}

void transition_release(struct transition *transition)
{
    exponents_release(&transition->exponents);
    free(transition->place_data);
    doubts_release(&transition->doubts);
}

void transitions_release(struct transitions *transitions)
{
    for (size_t i = 0; i < transitions->count; i++)
        transition_release(&transitions->items[i]);
    free(transitions->items);
    free(transitions->phases);
    free(transitions->crossings);
}

enum transition_order transition_order_of(struct order_evidence evidence)
{
    if (evidence.peaks == PARTING_PEAKS || evidence.is_known_first)
        return ORDER_FIRST;
    return evidence.is_known_critical || (evidence.peaks == ONE_PEAK && evidence.has_settled)
               ? ORDER_CONTINUOUS
               : ORDER_UNDECIDED;
}

void warn_of_two_peaks(struct doubts *doubts)
{
    doubt_add(doubts, WARNING_NOT_CRITICAL,
              "the distribution of the energy has two peaks, so the transition may be of first "
              "order, and these would then be no critical exponents; larger sizes, with "
              "\"algorithm\": \"multicanonical\", show whether the barrier between them grows");
}

/* An exponent that is made from another has that one fitted first. */
static void fit_exponent(const struct result *result, const struct exponent_request *request,
                         struct exponents *all)
{
    const struct result *source = result->source ? catalogue_find(result->source) : NULL;
    if (exponents_find(all, result->name))
        return;
    if (source && source->class == RESULT_EXPONENT)
        fit_exponent(source, request, all);
    struct exponent exponent = {result->name, request->order, NO_EXTRAPOLATION, .exact = NAN,
                                .lower_bound = NAN};
    if (!result->fit(request, all, &exponent))
        return;
    all->items = reallocate(all->items, all->count + 1, sizeof exponent);
    all->items[all->count++] = exponent;
}

bool transition_fit_exponents(struct transition *transition, const struct exponent_request *request)
{
    transition->exponents.dimensions = request_dimensions(request);
    FOR_EACH_RESULT(result, RESULT_EXPONENT)
        fit_exponent(result, request, &transition->exponents);
    const bool is_clear = settling_check(request, &transition->exponents);
    warn_of_z_int(&transition->exponents, request);
    return is_clear;
}

void transition_withhold_exponents(struct transition *transition)
{
    struct exponents *all = &transition->exponents;
    for (struct exponent *each = all->items; each < all->items + all->count; each++) {
        each->fits.count = each->effective.count = 0;
        each->asymptotic = NO_EXTRAPOLATION;
        each->note = NULL;
        doubts_release(&each->doubts);
    }
    doubts_release(&all->doubts);
}

struct derived_exponent transition_derive(const struct transition *transition,
                                          const struct result *result)
{
    const struct exponent *source = exponents_find(&transition->exponents, result->source);
    const double d = transition->exponents.dimensions;
    if (!source || !(source->asymptotic.estimate.error > 0))
        return (struct derived_exponent){NO_ESTIMATE, NAN};
    return (struct derived_exponent){result->derive(source->asymptotic.estimate, d),
                                     result->derive((struct estimate){source->exact, 0}, d).value};
}

bool order_list_has(const struct order_list *list, struct order_parameter order)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].staggered == order.staggered &&
            fields_of(list->items[i].field) & fields_of(order.field))
            return true;
    return false;
}

enum phase transitions_phase_across(const struct transitions *all,
                                    const struct transition *transition,
                                    struct order_parameter order)
{
    for (const struct scan_phase *after = all->phases + 1; after < all->phases + all->phase_count;
         after++)
        if (after->from == transition->coupling.value &&
            order_list_has(&after[-1].ordered, order) == order_list_has(&after->ordered, order))
            return order_list_has(&after->ordered, order) ? PHASE_ORDERED : PHASE_DISORDERED;
    return PHASE_UNCLEAR;
}
