#include "engine/analysis/plan/allocation.h"

#include <string.h>

/* The data at one size grow by this factor at a time, or by a stride if that is more. A stride is a
 * share of the whole cost: a short one within a round, and a long one for a forecast. */
#define STEP 1.4
#define SHORT_STRIDE 0.03
#define LONG_STRIDE 0.15

/* The last round grows less than MOST_COST_GROWTH, since the forecast from further away is rough.
 */
#define MOST_LAST_GROWTH 5.0

/* After a near miss, a smaller step would mostly test the luck of the error. */
#define LEAST_COST_GROWTH 1.3

/* In the cost; see LEAST_LAST_STEP. A smooth curve also hides some of the corrections that more
 * data will show, so the margin grows as this power of a last round's growth. */
#define COST_MARGIN 1.15
#define HIDDEN_GROWTH 0.2

/* What this many times the data would not reach counts as out of reach. */
#define HORIZON 1e4

/* A full round towards a target that is out of reach must lower the error by this factor. So must
 * new sizes lower the cost, since the forecast for them is rougher. */
#define WORTHWHILE 0.75

/* The other exponents, and the checks for a crossover, need the sizes that this fit could do
 * without. So this share of the cost is spread evenly over all sizes, as far as none then has more
 * data than the costliest. */
#define EVEN_SHARE 0.2

/* How far each size has grown so far, in a search that takes one step at a time. */
struct growth {
    const struct projection *projection;
    const struct price *prices;
    size_t count, most_count; /* the sizes that have runs, and those that may */
    double factors[MAX_SCALING_POINTS];
    double error;

    /* The fall in the error for each second of a step at this size, when it was last tried. */
    double yields[MAX_SCALING_POINTS];
};

static double cost_of(const struct growth *growth)
{
    double cost = 0;
    for (size_t i = 0; i < growth->count; i++)
        cost += growth->prices[i].overhead + growth->prices[i].cost * growth->factors[i];
    return cost;
}

static double limit_at(const struct growth *growth, size_t size)
{
    return fmin(growth->prices[size].limit, HORIZON);
}

/* The error with every size that there may be at the horizon, or at its limit. */
static double least_error(struct growth growth, bool within_limits)
{
    for (size_t i = 0; i < growth.most_count; i++)
        growth.factors[i] = within_limits ? limit_at(&growth, i) : HORIZON;
    return projection_error(growth.projection, growth.factors);
}

/* Returns whether any size was starved. */
static bool feed(struct growth *growth)
{
    const struct price *prices = growth->prices;
    const double share = EVEN_SHARE * cost_of(growth) / (double)growth->count;
    size_t costliest = 0;
    for (size_t i = 1; i < growth->count; i++)
        if (prices[i].cost * growth->factors[i] >
            prices[costliest].cost * growth->factors[costliest])
            costliest = i;
    const double data = prices[costliest].data * growth->factors[costliest];
    bool was_starved = false;
    for (size_t i = 0; i < growth->count; i++) {
        const double least =
            fmin(fmin(share / prices[i].cost, data / prices[i].data), limit_at(growth, i));
        was_starved |= least > growth->factors[i];
        growth->factors[i] = fmax(growth->factors[i], least);
    }
    return was_starved;
}

/* Of the sizes that have runs, and the next. */
static size_t best_size(const struct growth *growth)
{
    size_t best = 0;
    for (size_t i = 1; i <= growth->count && i < growth->most_count; i++)
        best = growth->yields[i] > growth->yields[best] ? i : best;
    return best;
}

/* A new size starts with enough data to be worth its overhead. */
static struct growth stepped(struct growth growth, size_t size, double stride)
{
    const struct price *price = &growth.prices[size];
    const double old = growth.factors[size],
                 least = old > 0 ? STEP * old : fmax(price->overhead / price->cost, 1);
    growth.factors[size] =
        fmin(fmax(least, old + stride * cost_of(&growth) / price->cost), limit_at(&growth, size));
    growth.count += old == 0;
    return growth;
}

/* Takes the step with the best yield, and returns false if none is left. Yields change slowly, so
 * only a size that seems the best is tried again. */
static bool advance(struct growth *growth, double stride)
{
    double errors[MAX_SCALING_POINTS] = {0};
    for (;;) {
        const size_t size = best_size(growth);
        if (growth->yields[size] == -INFINITY)
            return false;
        const struct growth next = stepped(*growth, size, stride);
        if (errors[size] > 0) {
            *growth = next;
            growth->error =
                feed(growth) ? projection_error(growth->projection, growth->factors) : errors[size];
            return true;
        }
        const double cost = cost_of(&next) - cost_of(growth);
        errors[size] = cost > 0 ? projection_error(next.projection, next.factors) : NAN;
        growth->yields[size] = errors[size] > 0 ? (growth->error - errors[size]) / cost : -INFINITY;
    }
}

/* Goes on until it has the error or the cost, and takes back what the last step had to spare. */
static struct growth grow_until(struct growth growth, double wanted_error, double most_cost)
{
    struct growth before = growth;
    while (growth.error > wanted_error && cost_of(&growth) < most_cost) {
        before = growth;
        if (!advance(&growth, isinf(most_cost) ? LONG_STRIDE : SHORT_STRIDE))
            return before;
    }
    const double share =
        growth.error <= wanted_error
            ? (before.error - wanted_error) / (before.error - growth.error)
            : (most_cost - cost_of(&before)) / (cost_of(&growth) - cost_of(&before));
    if (!(share > 0 && share < 1))
        return growth;
    for (size_t i = 0; i < growth.count; i++)
        growth.factors[i] =
            fmax(before.factors[i] + share * (growth.factors[i] - before.factors[i]), 1);
    growth.error = fmin(before.error + share * (growth.error - before.error),
                        growth.error <= wanted_error ? wanted_error : INFINITY);
    return growth;
}

/* The cheapest way on, with so many sizes at most. */
struct way {
    struct growth start, round, end; /* now, after a full round, and at the target or as near */
    double least_error;
    double cost; /* at the target, with the margin; NAN if it does not get there */
};

static struct way way_with(const struct projection *projection, const struct price *prices,
                           size_t most_count, double wanted_error)
{
    struct growth start = {projection, prices, projection->present_count, .most_count = most_count};
    for (size_t i = 0; i < most_count; i++) {
        start.factors[i] = i < start.count;
        start.yields[i] = INFINITY;
    }
    start.error = projection_error(projection, start.factors);
    struct way way = {start, grow_until(start, wanted_error, MOST_COST_GROWTH * cost_of(&start)),
                      .least_error = least_error(start, true)};
    way.end =
        way.least_error < wanted_error ? grow_until(way.round, wanted_error, INFINITY) : way.round;
    const double growth = fmin(cost_of(&way.end) / cost_of(&start), MOST_LAST_GROWTH);
    way.cost = way.end.error <= wanted_error
                   ? COST_MARGIN * pow(growth, HIDDEN_GROWTH) * cost_of(&way.end)
                   : NAN;
    return way;
}

static bool is_out_of_reach(const struct way *way, double wanted_error)
{
    return isnan(way->cost) && (way->least_error > way->start.projection->leeway * wanted_error ||
                                cost_of(&way->round) <= cost_of(&way->start));
}

static bool is_futile(const struct way *way, double wanted_error)
{
    return is_out_of_reach(way, wanted_error) && way->round.error > WORTHWHILE * way->start.error;
}

static struct growth next_round_of(const struct way *way, double wanted_error)
{
    const double cost = cost_of(&way->start);
    if (way->cost <= MOST_LAST_GROWTH * cost)
        return grow_until(way->round, 0, fmax(way->cost, LEAST_COST_GROWTH * cost));
    if (way->cost < LEAST_LAST_STEP * cost_of(&way->round))
        return grow_until(way->start, 0, way->cost / LEAST_LAST_STEP);
    return is_futile(way, wanted_error) ? way->start : way->round;
}

struct allocation allocate_round(const struct projection *projection, const struct price *prices,
                                 double wanted_error)
{
    const size_t present = projection->present_count;
    const struct way wide = way_with(projection, prices, projection->size_count, wanted_error);
    const struct way narrow =
        wide.end.count > present ? way_with(projection, prices, present, wanted_error) : wide;
    const double cost = cost_of(&wide.start);
    const struct way *best = WORTHWHILE * (narrow.cost - cost) < wide.cost - cost ? &narrow : &wide;
    struct way held = narrow;
    held.round.most_count = held.start.most_count = present;
    const struct growth end = next_round_of(&held, wanted_error);
    struct allocation allocation = {
        .new_sizes = is_futile(best, wanted_error) ? 0 : best->end.count - present,
        .whole_cost = isnan(best->cost) ? NAN : fmax(best->cost - cost, 0),
        .round_cost = cost_of(&end) - cost,
        .is_out_of_reach = is_out_of_reach(best, wanted_error),
        .least_error = fmin(best->least_error / projection->leeway, wide.start.error)};
    allocation.is_at_limit = allocation.is_out_of_reach &&
                             least_error(best->start, false) <= projection->leeway * wanted_error;
    memcpy(allocation.factors, end.factors, sizeof end.factors);
    return allocation;
}
