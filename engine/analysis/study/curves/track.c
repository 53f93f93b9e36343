#include "engine/analysis/study/curves/track.h"

#include "engine/base/memory.h"

/* Across this distance a rising quantity may do all its rising anywhere. An even chance for each
 * place gives a deviation of 0.3 of the rise. */
#define UNKNOWN_DISTANCE 5
#define UNKNOWN_SHARE 0.3

/* A cubic through intervals that differ in width by more than this magnifies their noise. */
#define LARGEST_RATIO 4

bool track_create(struct track *track, const struct curve *curve, const char *quantity)
{
    char name[OBSERVABLE_NAME_SIZE];
    const double scale =
        quantity_observable(quantity, name) ? 1.0 / curve->system.geometry.size : 1;
    const size_t count = curve->observable_count,
                 index = observables_find(curve->observables, count, name);
    *track = (struct track){curve, allocate(curve->node_count, sizeof *track->values)};
    for (size_t node = 0; node < curve->node_count; node++) {
        const struct resampled value =
            index < count ? curve->values[node * count + index] : NO_RESAMPLED;
        track->values[node] = resampled_map(&value, scale * value.estimate.value, scale);
    }
    return index < count;
}

/* The nodes that an interpolation uses, with their weights. */
struct stencil {
    size_t first, count; /* a count of 0 outside the curve */
    size_t before;       /* the node at or below the coupling */
    double weights[4];
    double error_share; /* of the step between the two nearest nodes */
    bool is_in_gap;
};

/* Whether the interval that ends at `node` is fit to lend its outer node to a neighbour's cubic. */
static bool is_alike(const struct curve *curve, size_t node, double width)
{
    if (node == 0 || node >= curve->node_count)
        return false;
    const double ratio = (curve->nodes[node].coupling - curve->nodes[node - 1].coupling) / width;
    return curve->nodes[node].distance <= GAP_DISTANCE && ratio > 1.0 / LARGEST_RATIO &&
           ratio < LARGEST_RATIO;
}

static struct stencil stencil_at(const struct curve *curve, double coupling)
{
    const struct node *nodes = curve->nodes;
    if (curve->node_count < 2 ||
        !(coupling >= nodes->coupling && coupling <= nodes[curve->node_count - 1].coupling))
        return (struct stencil){0};
    size_t before = 0;
    while (nodes[before + 1].coupling < coupling)
        before++;
    const double width = nodes[before + 1].coupling - nodes[before].coupling,
                 distance = nodes[before + 1].distance;
    const double place = (coupling - nodes[before].coupling) / width;
    const bool is_gap = distance > GAP_DISTANCE;
    const size_t left = !is_gap && is_alike(curve, before, width),
                 right = !is_gap && is_alike(curve, before + 2, width);
    struct stencil stencil = {before - left, 2 + left + right, before,
                              .is_in_gap = is_gap && place > 0 && place < 1};
    /* Lagrange's weights: w_i = the product over j != i of (x - x_j) / (x_i - x_j). */
    for (size_t i = 0; i < stencil.count; i++) {
        stencil.weights[i] = 1;
        for (size_t j = 0; j < stencil.count; j++)
            if (j != i)
                stencil.weights[i] *=
                    (coupling - nodes[stencil.first + j].coupling) /
                    (nodes[stencil.first + i].coupling - nodes[stencil.first + j].coupling);
    }
    /* A polynomial through n nodes errs as distance^n. The factor 2 sqrt(t (1 - t)), for a share t
     * of the way, takes that to 0 at the nodes. */
    stencil.error_share = UNKNOWN_SHARE *
                          pow(fmin(distance / UNKNOWN_DISTANCE, 1), (double)stencil.count) * 2 *
                          sqrt(place * (1 - place));
    return stencil;
}

/* `stride` is how far apart the values of successive nodes lie. */
static struct resampled apply(const struct stencil *stencil, const struct resampled *values,
                              size_t stride)
{
    const struct resampled *terms[4];
    for (size_t i = 0; i < stencil->count; i++)
        terms[i] = &values[(stencil->first + i) * stride];
    return stencil->count > 0 ? resampled_sum(terms, stencil->weights, stencil->count)
                              : NO_RESAMPLED;
}

struct interpolated track_at(const struct track *track, double coupling)
{
    const struct stencil stencil = stencil_at(track->curve, coupling);
    if (stencil.count == 0)
        return (struct interpolated){NO_RESAMPLED, NAN};
    const struct resampled *nearest = &track->values[stencil.before];
    return (struct interpolated){apply(&stencil, track->values, 1),
                                 stencil.error_share *
                                     fabs(nearest[1].estimate.value - nearest[0].estimate.value)};
}

struct estimate track_estimate(const struct track *track, double coupling)
{
    const struct interpolated at = track_at(track, coupling);
    return (struct estimate){at.value.estimate.value, hypot(at.value.estimate.error, at.error)};
}

bool curve_values_at(const struct curve *curve, double coupling, struct resampled *out)
{
    const struct stencil stencil = stencil_at(curve, coupling);
    for (size_t i = 0; i < curve->observable_count; i++)
        out[i] = apply(&stencil, curve->values + i, curve->observable_count);
    return stencil.count > 0 && !stencil.is_in_gap;
}

double curve_deviation_at(const struct curve *curve, double coupling)
{
    const struct stencil stencil = stencil_at(curve, coupling);
    if (stencil.count == 0)
        return NAN;
    const struct node *node = &curve->nodes[stencil.before];
    return fmax((node[0].deviation + node[1].deviation) / 2,
                stencil.is_in_gap ? node[1].distance / (node[1].coupling - node[0].coupling) : 0);
}

double track_slope(const struct track *track, double coupling, double step)
{
    const struct curve *curve = track->curve;
    if (curve->node_count < 2)
        return NAN;
    const double low = fmax(coupling - step, curve->nodes->coupling),
                 high = fmin(coupling + step, curve->nodes[curve->node_count - 1].coupling);
    return (track_estimate(track, high).value - track_estimate(track, low).value) / (high - low);
}
