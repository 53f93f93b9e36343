#include "engine/analysis/plan/allocation.h"

#include <string.h>

/* The data at one size grow by this factor at a time. */
#define STEP 1.4

/* A round multiplies the cost by no more than this, since the best shares change with the data.
 * The last one multiplies it by less, since the forecast from further away is rough. */
#define MOST_GROWTH 8.0
#define MOST_LAST_GROWTH 5.0

/* After a near miss, a smaller step would mostly test the luck of the error. */
#define LEAST_GROWTH 1.3

/* In the cost; see LEAST_LAST_STEP. */
#define MARGIN 1.15

/* What this many times the data would not reach counts as out of reach. */
#define HORIZON 1e4

/* Towards a target that is out of reach, a full round must lower the error by this factor. */
#define WORTHWHILE 0.75

struct path {
    const struct projection *projection;
    const struct allocation *allocation;
    double factors[MAX_SCALING_POINTS];
    double error;

    /* The fall in the error for each second of a step at this size, when it was last tried. */
    double yields[MAX_SCALING_POINTS];
};

static double cost_of(const struct path *path)
{
    double cost = 0;
    for (size_t i = 0; i < path->projection->size_count; i++)
        cost += path->allocation->costs[i] * path->factors[i];
    return cost;
}

static struct path scaled(struct path path, double factor, bool within_limits)
{
    for (size_t i = 0; i < path.projection->size_count; i++)
        path.factors[i] =
            fmin(path.factors[i] * factor, within_limits ? path.allocation->limits[i] : INFINITY);
    path.error = projection_error(path.projection, path.factors);
    return path;
}

static size_t best_size(const struct path *path)
{
    size_t best = 0;
    for (size_t i = 1; i < path->projection->size_count; i++)
        best = path->yields[i] > path->yields[best] ? i : best;
    return best;
}

/* Takes the step with the best yield, and returns false if none is left. Yields change slowly, so
 * only a size that seems the best is tried again. */
static bool advance(struct path *path)
{
    double errors[MAX_SCALING_POINTS] = {0};
    for (;;) {
        const size_t size = best_size(path);
        const double old = path->factors[size],
                     grown = fmin(old * STEP, path->allocation->limits[size]);
        if (path->yields[size] == -INFINITY)
            return false;
        path->factors[size] = grown;
        if (errors[size] > 0) {
            path->error = errors[size];
            return true;
        }
        errors[size] = grown > old ? projection_error(path->projection, path->factors) : NAN;
        path->factors[size] = old;
        path->yields[size] = errors[size] > 0 ? (path->error - errors[size]) /
                                                    ((grown - old) * path->allocation->costs[size])
                                              : -INFINITY;
    }
}

/* Goes on until it has the error or the cost, and takes back what the last step had to spare. */
static struct path walk(struct path path, double wanted_error, double most_cost)
{
    struct path before = path;
    while (path.error > wanted_error && cost_of(&path) < most_cost) {
        before = path;
        if (!advance(&path))
            return before;
    }
    const double share = path.error <= wanted_error
                             ? (before.error - wanted_error) / (before.error - path.error)
                             : (most_cost - cost_of(&before)) / (cost_of(&path) - cost_of(&before));
    if (!(share > 0 && share < 1))
        return path;
    for (size_t i = 0; i < path.projection->size_count; i++)
        path.factors[i] = before.factors[i] + share * (path.factors[i] - before.factors[i]);
    path.error = fmin(before.error + share * (path.error - before.error),
                      path.error <= wanted_error ? wanted_error : INFINITY);
    return path;
}

/* The cost at which the error is reached if all sizes grow alike from here, or NAN. */
static double forecast_cost(struct path path, double wanted_error)
{
    for (double growth = 1; growth < HORIZON && path.error > wanted_error; growth *= 4) {
        const struct path next = scaled(path, 4, true);
        if (next.error <= wanted_error)
            return cost_of(&path) *
                   pow(cost_of(&next) / cost_of(&path),
                       log(path.error / wanted_error) / log(path.error / next.error));
        path = next;
    }
    return path.error <= wanted_error ? cost_of(&path) : NAN;
}

void allocate_round(const struct projection *projection, double wanted_error,
                    struct allocation *allocation)
{
    struct path start = {.projection = projection, .allocation = allocation};
    for (size_t i = 0; i < projection->size_count; i++) {
        start.factors[i] = 1;
        start.yields[i] = INFINITY;
    }
    start.error = projection_error(projection, start.factors);
    const double cost = cost_of(&start);
    struct path end = walk(start, wanted_error, MOST_GROWTH * cost);
    const double whole = MARGIN * forecast_cost(end, wanted_error);
    const double within_reach = projection->leeway * wanted_error;
    const double least = isnan(whole) ? scaled(start, HORIZON, true).error : 0;
    allocation->is_out_of_reach = least > within_reach || (isnan(whole) && cost_of(&end) <= cost);
    allocation->is_at_limit =
        allocation->is_out_of_reach && scaled(start, HORIZON, false).error <= within_reach;
    allocation->least_error = fmin(least / projection->leeway, start.error);
    if (whole <= MOST_LAST_GROWTH * cost)
        end = walk(end, 0, fmax(whole, LEAST_GROWTH * cost));
    else if (whole < LEAST_LAST_STEP * cost_of(&end))
        end = walk(start, 0, whole / LEAST_LAST_STEP);
    else if (allocation->is_out_of_reach && end.error > WORTHWHILE * start.error)
        end = start;
    memcpy(allocation->factors, end.factors, sizeof end.factors);
    allocation->later_cost = isnan(whole) ? NAN : fmax(whole - cost_of(&end), 0);
}
