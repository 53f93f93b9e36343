#include "engine/update/multicanonical/weights.h"

#include <math.h>

/* Weights this far off make no energy more than a few times rarer than another. */
#define CONVERGED_ROUGHNESS 1.0
enum { CONVERGED_TRAVERSALS = 6 };

#define LARGEST_SCALE 4

double weights_bias(const struct weights *weights, double x)
{
    if (weights->count == 0)
        return 0;
    const double place = weights_place(weights, x), last = (double)(weights->count - 1);
    if (!(place > 0))
        return weights->bias[0] + weights->slopes[0] * place * weights->spacing;
    if (place >= last)
        return weights->bias[weights->count - 1] +
               weights->slopes[1] * (place - last) * weights->spacing;
    const double *below = weights->bias + (size_t)place;
    return below[0] + (place - floor(place)) * (below[1] - below[0]);
}

double weights_scale(const struct weights *weights, double x)
{
    if (weights->count == 0)
        return 1;
    const double reach = weights->spacing;
    const double slope =
        (weights_bias(weights, x + reach) - weights_bias(weights, x - reach)) / (2 * reach);
    return fmin(fmax(1 + slope, 0), LARGEST_SCALE);
}

bool weights_track(struct weights *weights, double x)
{
    if (weights->count == 0)
        return false;
    const double place = weights_place(weights, x);
    const int64_t before = weights->side;
    weights->side = place < 0.5 ? -1 : place > (double)weights->count - 1.5 ? 1 : before;
    return before != 0 && weights->side != before;
}

bool weights_are_sound(const struct weights *weights)
{
    if (weights->count > MAX_WEIGHT_NODES || weights->count == 1)
        return false;
    double sum = weights->origin + weights->spacing + weights->slopes[0] + weights->slopes[1] +
                 weights->step + weights->extremes[0] + weights->extremes[1] + weights->gain +
                 weights->deposit + weights->roughness;
    for (size_t node = 0; node < weights->count; node++)
        sum += weights->bias[node];
    return isfinite(sum) && (weights->count == 0 || (weights->spacing > 0 && weights->step > 0));
}

void walk_add(struct walk *walk, const struct weights *weights, uint64_t sweeps,
              uint64_t thermalization)
{
    const bool needs_none = weights->count == 0 && sweeps >= thermalization;
    /* A traversal that is long under way has raised the bias behind it by its deposit. */
    const double roughness = needs_none ? 0
                             : weights->learning_traversals > 0
                                 ? fmax(weights->roughness, weights->deposit / 2)
                                 : NAN;
    walk->replicas++;
    walk->converged += needs_none || (roughness < CONVERGED_ROUGHNESS &&
                                      weights->learning_traversals >= CONVERGED_TRAVERSALS);
    walk->roughness = isnan(walk->roughness + roughness) ? NAN : fmax(walk->roughness, roughness);
    walk->learning_trips += (double)weights->learning_traversals / 2;
    walk->round_trips += (double)weights->measuring_traversals / 2;
    walk->has_range |= !needs_none;
}
