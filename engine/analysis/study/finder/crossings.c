#include "engine/analysis/study/finder/crossings.h"

#include "engine/base/memory.h"

struct pair {
    struct track small, large;
    bool is_ordered_above;
};

/* Positive on the side of higher couplings. */
static struct estimate difference_at(const struct pair *pair, double coupling)
{
    const struct estimate a = track_estimate(&pair->small, coupling),
                          b = track_estimate(&pair->large, coupling);
    return (struct estimate){(pair->is_ordered_above ? 1 : -1) * (b.value - a.value),
                             hypot(a.error, b.error)};
}

static double log_density(const void *context, double coupling)
{
    const struct estimate difference = difference_at(context, coupling);
    return -pow(difference.value / difference.error, 2) / 2 - log(difference.error);
}

/* Two curves also meet where both lie flat, within a phase. So a crossing lies between the last
 * place where they are clearly one way round and the first where they are clearly the other. Both
 * ends are NAN if they are never seen to change places. */
static struct span seen_crossing(const struct pair *pair, struct bracket bracket)
{
    struct span seen = {NAN, NAN};
    double last_below = NAN;
    /* In a gap of one size, the other's nodes may still tell. */
    const struct curve *curves[] = {pair->small.curve, pair->large.curve};
    for (size_t next[2] = {0}; next[1] < curves[1]->node_count;) {
        const size_t which =
            next[0] == curves[0]->node_count ||
            curves[1]->nodes[next[1]].coupling <= curves[0]->nodes[next[0]].coupling;
        const double coupling = curves[which]->nodes[next[which]++].coupling;
        const struct estimate difference = difference_at(pair, coupling);
        if (coupling < bracket.low || coupling > bracket.high ||
            !(fabs(difference.value) > SIGNIFICANT * difference.error))
            continue;
        if (difference.value > 0 && !isnan(last_below) &&
            !(fabs(seen.low + seen.high - 2 * bracket.middle) <
              fabs(last_below + coupling - 2 * bracket.middle)))
            seen = (struct span){last_below, coupling};
        last_below = difference.value < 0 ? coupling : NAN;
    }
    return seen;
}

struct estimate crossing_locate(const struct curve *small, const struct curve *large,
                                struct order_parameter order, enum order_measure measure,
                                struct bracket bracket)
{
    struct pair pair = {order_track_create(small, order, measure),
                        order_track_create(large, order, measure), bracket.is_ordered_above};
    const struct span seen = seen_crossing(&pair, bracket);
    struct posterior posterior = {0};
    if (seen.low < seen.high)
        posterior_create(&posterior, seen.low, seen.high, NAN, log_density, &pair);
    order_track_release(&pair.small);
    order_track_release(&pair.large);
    return posterior.count > 0 ? posterior_estimate(&posterior) : NO_ESTIMATE;
}

static void add_of_measure(const struct curves *two, struct order_parameter order,
                           enum order_measure measure, const struct phase_map *map,
                           struct transitions *out)
{
    for (size_t i = 0; i < map->bracket_count; i++) {
        struct crossing crossing = {
            crossing_locate(two->items, two->items + 1, order, measure, map->brackets[i]),
            .small = two->items, .large = two->items + 1};
        if (isnan(crossing.coupling.value))
            continue;
        order_observable(order, order_measure_quantities[measure], crossing.observable);
        out->crossings = reallocate(out->crossings, out->crossing_count + 1, sizeof crossing);
        out->crossings[out->crossing_count++] = crossing;
    }
}

static void add_of_sizes(const struct curves *two, struct transitions *out)
{
    static const enum order_measure measures[] = {LOG_XI_OVER_L, ORDER_LOGIT, WRAPPING_X,
                                                  WRAPPING_ANY, WRAPPING_ALL};
    enum { ORDERS = 2 * FIELD_COUNT };
    struct order_parameter orders[ORDERS];
    struct phase_map maps[ORDERS] = {0};
    for (size_t i = 0; i < ORDERS; i++) {
        orders[i] = (struct order_parameter){(enum field)(i % FIELD_COUNT), i >= FIELD_COUNT};
        struct profile profile;
        if (order_survives_field(&two->items->system, orders[i]) &&
            profile_create(&profile, two, orders[i])) {
            maps[i] = phase_map_of(&profile);
            profile_release(&profile);
        }
    }
    for (size_t measure = 0; measure < LENGTH(measures); measure++)
        for (size_t i = 0; i < ORDERS; i++)
            add_of_measure(two, orders[i], measures[measure], &maps[i], out);
    for (size_t i = 0; i < ORDERS; i++)
        phase_map_release(&maps[i]);
}

void crossings_find(const struct curves *curves, struct transitions *out)
{
    for (struct curve *curve = curves->items + 1; curve < curves->items + curves->count; curve++)
        if (curve[-1].algorithm == curve->algorithm)
            add_of_sizes(&(struct curves){curves->line, 2, curve - 1}, out);
}
