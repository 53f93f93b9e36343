#include "engine/analysis/plan/allocation.h"

#include <string.h>

/* The data at one size grow by this factor at a time. */
#define STEP 1.4

/* A round multiplies the cost by no more than this, since the best shares change with the data.
 * The last one multiplies it by less, since the forecast from further away is rough. */
#define MOST_COST_GROWTH 8.0
#define MOST_LAST_GROWTH 5.0

/* After a near miss, a smaller step would mostly test the luck of the error. */
#define LEAST_COST_GROWTH 1.3

/* In the cost; see LEAST_LAST_STEP. */
#define COST_MARGIN 1.15

/* What this many times the data would not reach counts as out of reach. */
#define HORIZON 1e4

/* Towards a target that is out of reach, a full round must lower the error by this factor. */
#define WORTHWHILE 0.75

/* How far each size has grown so far, in a search that takes one step at a time. */
struct growth {
    const struct projection *projection;
    const struct allocation *allocation;
    double factors[MAX_SCALING_POINTS];
    double error;

    /* The fall in the error for each second of a step at this size, when it was last tried. */
    double yields[MAX_SCALING_POINTS];
};

static double cost_of(const struct growth *growth)
{
    double cost = 0;
    for (size_t i = 0; i < growth->projection->size_count; i++)
        cost += growth->allocation->costs[i] * growth->factors[i];
    return cost;
}

static struct growth scaled(struct growth growth, double factor, bool within_limits)
{
    for (size_t i = 0; i < growth.projection->size_count; i++)
        growth.factors[i] = fmin(growth.factors[i] * factor,
                                 within_limits ? growth.allocation->limits[i] : INFINITY);
    growth.error = projection_error(growth.projection, growth.factors);
    return growth;
}

static size_t best_size(const struct growth *growth)
{
    size_t best = 0;
    for (size_t i = 1; i < growth->projection->size_count; i++)
        best = growth->yields[i] > growth->yields[best] ? i : best;
    return best;
}

/* Takes the step with the best yield, and returns false if none is left. Yields change slowly, so
 * only a size that seems the best is tried again. */
static bool advance(struct growth *growth)
{
    double errors[MAX_SCALING_POINTS] = {0};
    for (;;) {
        const size_t size = best_size(growth);
        const double old = growth->factors[size],
                     grown = fmin(old * STEP, growth->allocation->limits[size]);
        if (growth->yields[size] == -INFINITY)
            return false;
        growth->factors[size] = grown;
        if (errors[size] > 0) {
            growth->error = errors[size];
            return true;
        }
        errors[size] = grown > old ? projection_error(growth->projection, growth->factors) : NAN;
        growth->factors[size] = old;
        growth->yields[size] =
            errors[size] > 0
                ? (growth->error - errors[size]) / ((grown - old) * growth->allocation->costs[size])
                : -INFINITY;
    }
}

/* Goes on until it has the error or the cost, and takes back what the last step had to spare. */
static struct growth grow_until(struct growth growth, double wanted_error, double most_cost)
{
    struct growth before = growth;
    while (growth.error > wanted_error && cost_of(&growth) < most_cost) {
        before = growth;
        if (!advance(&growth))
            return before;
    }
    const double share =
        growth.error <= wanted_error
            ? (before.error - wanted_error) / (before.error - growth.error)
            : (most_cost - cost_of(&before)) / (cost_of(&growth) - cost_of(&before));
    if (!(share > 0 && share < 1))
        return growth;
    for (size_t i = 0; i < growth.projection->size_count; i++)
        growth.factors[i] = before.factors[i] + share * (growth.factors[i] - before.factors[i]);
    growth.error = fmin(before.error + share * (growth.error - before.error),
                        growth.error <= wanted_error ? wanted_error : INFINITY);
    return growth;
}

/* The cost at which the error is reached if all sizes grow alike from here, or NAN. */
static double forecast_cost(struct growth growth, double wanted_error)
{
    for (double factor = 1; factor < HORIZON && growth.error > wanted_error; factor *= 4) {
        const struct growth next = scaled(growth, 4, true);
        if (next.error <= wanted_error)
            return cost_of(&growth) *
                   pow(cost_of(&next) / cost_of(&growth),
                       log(growth.error / wanted_error) / log(growth.error / next.error));
        growth = next;
    }
    return growth.error <= wanted_error ? cost_of(&growth) : NAN;
}

void allocate_round(const struct projection *projection, double wanted_error,
                    struct allocation *allocation)
{
    struct growth start = {.projection = projection, .allocation = allocation};
    for (size_t i = 0; i < projection->size_count; i++) {
        start.factors[i] = 1;
        start.yields[i] = INFINITY;
    }
    start.error = projection_error(projection, start.factors);
    const double cost = cost_of(&start);
    struct growth end = grow_until(start, wanted_error, MOST_COST_GROWTH * cost);
    const double whole = COST_MARGIN * forecast_cost(end, wanted_error);
    const double within_reach = projection->leeway * wanted_error;
    const double least = isnan(whole) ? scaled(start, HORIZON, true).error : 0;
    allocation->is_out_of_reach = least > within_reach || (isnan(whole) && cost_of(&end) <= cost);
    allocation->is_at_limit =
        allocation->is_out_of_reach && scaled(start, HORIZON, false).error <= within_reach;
    allocation->least_error = fmin(least / projection->leeway, start.error);
    if (whole <= MOST_LAST_GROWTH * cost)
        end = grow_until(end, 0, fmax(whole, LEAST_COST_GROWTH * cost));
    else if (whole < LEAST_LAST_STEP * cost_of(&end))
        end = grow_until(start, 0, whole / LEAST_LAST_STEP);
    else if (allocation->is_out_of_reach && end.error > WORTHWHILE * start.error)
        end = start;
    memcpy(allocation->factors, end.factors, sizeof end.factors);
    allocation->later_cost = isnan(whole) ? NAN : fmax(whole - cost_of(&end), 0);
}
