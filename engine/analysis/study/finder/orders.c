#include "engine/analysis/study/finder/orders.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/measure/extra.h"

/* In kappa. A product that follows its fields stays well within this. */
#define LAG 0.5

/* Couplings that agree to this share were typed alike. */
#define ALIKE 1e-9

static void mark_lagging_product(struct orders *orders);

void orders_create(struct orders *orders, const struct curves *curves)
{
    *orders = (struct orders){.line = &curves->line};
    const struct curve *richest = NULL;
    for (const struct curve *curve = curves->items; curve < curves->items + curves->count; curve++)
        if (!richest || curve->observable_count > richest->observable_count)
            richest = curve;
    if (!richest)
        return;
    /* With q != r no symmetry relates sigma and tau, whatever their couplings. */
    const bool has_means =
        system_is_potts(&richest->system) || richest->system.states[0] == richest->system.states[1];
    struct order_parameter all[MAX_ORDER_PARAMETERS];
    const struct readings names = {richest->observable_count, richest->observables,
                                   richest->values};
    for (size_t i = 0, count = richest->values ? order_parameters(&names, has_means, all) : 0;
         i < count; i++) {
        struct mapped_order *order = &orders->items[orders->count];
        if (!profile_create(&order->profile, curves, all[i]))
            continue;
        order->survives = order_survives_field(&richest->system, all[i]);
        if (order->survives)
            order->map = phase_map_of(&order->profile);
        orders->count++;
    }
    mark_lagging_product(orders);
}

void orders_release(struct orders *orders)
{
    for (size_t i = 0; i < orders->count; i++) {
        profile_release(&orders->items[i].profile);
        phase_map_release(&orders->items[i].map);
    }
}

const struct mapped_order *orders_find(const struct orders *orders, struct order_parameter order)
{
    for (const struct mapped_order *each = orders->items; each < orders->items + orders->count;
         each++)
        if (each->profile.order.field == order.field &&
            each->profile.order.staggered == order.staggered)
            return each;
    return NULL;
}

static enum field field_of(const struct mapped_order *order)
{
    return order->profile.order.field;
}

static bool is_significant(struct estimate estimate)
{
    return estimate.value > SIGNIFICANT * fmax(fabs(estimate.error), ALIKE);
}

/* Omega counts as sigma, and its product with sigma tau is then tau. */
static enum field spin_field_of(const struct mapped_order *order)
{
    return field_of(order) < FIELD_OMEGA ? field_of(order) : FIELD_SIGMA;
}

struct system orders_system_at(const struct orders *orders, double coupling)
{
    const struct line *line = orders->line;
    return line_system_at(line, &orders->items->profile.sizes->curve->system,
                          fmin(fmax(coupling, line->low), line->high));
}

bool order_is_stronger(const struct orders *orders, const struct mapped_order *a,
                       const struct mapped_order *b, double coupling)
{
    const struct estimate lead =
        profiles_compare(&a->profile, &b->profile, a->profile.count - 1, coupling).estimate;
    if (isnan(lead.value) || is_significant(estimate_scaled(lead, -1)))
        return false;
    const struct system system = orders_system_at(orders, coupling);
    double excess = 0;
    for (size_t set = 0; set < LENGTH(system.sets); set++)
        excess += fabs(system.sets[set].of[spin_field_of(a)]) -
                  fabs(system.sets[set].of[spin_field_of(b)]);
    return is_significant(lead) || excess > ALIKE;
}

/* Halfway from the critical powers to d. The product of two such fields is never plainly disordered
 * if it follows them. */
static bool is_well_ordered(const struct mapped_order *order, double coupling)
{
    const struct profile *profile = &order->profile;
    return !order->survives ||
           2 * profile_power(profile, coupling).value >
               profile_most_critical_power(profile) + profile_dimensions(profile);
}

/* If both sigma and tau are ordered, their product has about kappa = 2 kappa_omega - d. */
static bool lags(const struct mapped_order *product, const struct mapped_order *omega,
                 double coupling)
{
    const struct estimate own = profile_power(&product->profile, coupling);
    return is_well_ordered(omega, coupling) &&
           own.value + SIGNIFICANT * own.error <
               2 * profile_power(&omega->profile, coupling).value -
                   profile_dimensions(&omega->profile) - LAG;
}

/* With K < 0, only one of sigma and tau may order at first. If their product orders further on, and
 * lags far behind omega until then, it may have a transition of its own. */
static void mark_lagging_product(struct orders *orders)
{
    const struct mapped_order *omega = orders->items,
                              *found = orders_find(
                                  orders, (struct order_parameter){FIELD_SIGMA_TAU, false});
    if (!found || field_of(omega) != FIELD_OMEGA || found->map.bracket_count == 0)
        return;
    struct phase_map *map = &orders->items[found - omega].map;
    const struct curve *grid = profile_largest(&found->profile)->tracks[LOG_CHI].curve;
    struct span span = {INFINITY, -INFINITY};
    bool is_ordered = false;
    for (const struct node *node = grid->nodes; node < grid->nodes + grid->node_count; node++) {
        is_ordered |= is_well_ordered(found, node->coupling);
        if (lags(found, omega, node->coupling))
            span = (struct span){fmin(span.low, node->coupling), node->coupling};
    }
    if (is_ordered && span.low < span.high) {
        map->unclear = reallocate(map->unclear, map->unclear_count + 1, sizeof span);
        map->unclear[map->unclear_count++] = span;
    }
}

static bool follows_within(const struct orders *orders, const struct mapped_order *order,
                           struct span span, double coupling)
{
    field_set stronger = 0;
    bool is_pending = false; /* whether any of those has yet to order */
    for (const struct mapped_order *other = orders->items; other < orders->items + orders->count;
         other++) {
        if (other == order || !order_is_stronger(orders, other, order, coupling))
            continue;
        const bool is_ordered =
            is_well_ordered(other, span.low) && is_well_ordered(other, span.high);
        if (field_of(other) == field_of(order) && !is_ordered)
            return true;
        stronger |= field_of(other) == field_of(order) ? 0 : fields_of(field_of(other));
        is_pending |= !is_ordered;
    }
    return __builtin_popcount(stronger) == 2 && is_pending;
}

bool order_follows(const struct orders *orders, const struct mapped_order *order, double coupling)
{
    return follows_within(orders, order, (struct span){coupling, coupling}, coupling);
}

bool order_follows_across(const struct orders *orders, const struct mapped_order *order,
                          struct bracket bracket)
{
    return follows_within(orders, order, (struct span){bracket.low, bracket.high},
                          bracket_ordered_end(bracket));
}

/* Whether |J_a| - |J_b| is 0, or changes its sign, within the error of the place. */
static bool couple_alike(const struct orders *orders, enum field a, enum field b,
                         struct estimate place)
{
    const struct system ends[] = {orders_system_at(orders, place.value - place.error),
                                  orders_system_at(orders, place.value + place.error)};
    bool are_alike = system_is_ising(ends) || (a != FIELD_SIGMA_TAU && b != FIELD_SIGMA_TAU &&
                                               ends->states[0] == ends->states[1]);
    for (size_t set = 0; set < LENGTH(ends->sets); set++) {
        const double *low = ends[0].sets[set].of, *high = ends[1].sets[set].of;
        are_alike &= (fabs(low[a]) - fabs(low[b])) * (fabs(high[a]) - fabs(high[b])) <=
                     pow(ALIKE * low[a], 2);
    }
    return are_alike;
}

bool orders_are_tied(const struct orders *orders, const struct mapped_order *a,
                     const struct mapped_order *b, struct estimate place)
{
    if (field_of(a) == field_of(b))
        return false;
    const enum field product = field_product(spin_field_of(a), spin_field_of(b));
    for (const struct mapped_order *each = orders->items; each < orders->items + orders->count;
         each++)
        if (field_of(each) == product && is_well_ordered(each, place.value))
            return true;
    return couple_alike(orders, spin_field_of(a), spin_field_of(b), place);
}

bool orders_interact(const struct orders *orders, const struct mapped_order *a,
                     const struct mapped_order *b, double coupling)
{
    if (field_of(a) == field_of(b))
        return true;
    const struct system system = orders_system_at(orders, coupling);
    const enum field product = field_product(spin_field_of(a), spin_field_of(b));
    return system.sets[0].of[product] != 0 || system.sets[1].of[product] != 0 ||
           system_is_in_field(&system);
}

bool orders_draw_apart(const struct mapped_order *a, const struct mapped_order *b, double coupling)
{
    const struct estimate
        small = profiles_compare(&a->profile, &b->profile, 0, coupling).estimate,
        large = profiles_compare(&a->profile, &b->profile, a->profile.count - 1, coupling).estimate;
    return is_significant(
        (struct estimate){large.value - small.value, hypot(small.error, large.error)});
}
