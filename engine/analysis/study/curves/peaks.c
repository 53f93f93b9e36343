#include "engine/analysis/study/curves/peaks.h"

#include <string.h>

#include "engine/base/root.h"

/* In errors. Among the hundreds of nodes of a curve, noise makes lesser bumps. */
#define PROMINENCE 4

/* A peak is a few units wide, and nodes further apart than this may not follow it. */
#define LARGEST_DISTANCE 1.2

bool peaks_at_transitions(const struct observable *observable)
{
    const char *name = observable->quantity->name;
    return strcmp(name, "heat_capacity") == 0 || strcmp(name, "connected_chi") == 0;
}

static bool is_smooth_between(const struct curve *curve, size_t a, size_t b)
{
    const struct node *upper = &curve->nodes[a > b ? a : b];
    return upper->distance <= LARGEST_DISTANCE && !upper->is_measured && !upper[-1].is_measured;
}

/* Whether the track falls clearly from a node, in steps of +1 or -1, before it rises higher. */
static bool falls_from(const struct track *track, size_t top, int step)
{
    const struct estimate highest = track->values[top].estimate;
    for (size_t node = top; node != (step > 0 ? track->curve->node_count - 1 : 0);) {
        const size_t next = step > 0 ? node + 1 : node - 1;
        const struct estimate there = track->values[next].estimate;
        if (!is_smooth_between(track->curve, node, next) || !(there.value < highest.value))
            return false;
        if (highest.value - there.value > PROMINENCE * hypot(highest.error, there.error))
            return true;
        node = next;
    }
    return false;
}

static const double first[3] = {-0.5, 0, 0.5}, second[3] = {1, -2, 1};

/* The first or second difference of the track about a coupling. */
static struct estimate difference(const struct track *track, double coupling, double step,
                                  const double weights[3])
{
    const struct interpolated at[3] = {track_at(track, coupling - step), track_at(track, coupling),
                                       track_at(track, coupling + step)};
    const struct resampled *terms[3] = {&at[0].value, &at[1].value, &at[2].value};
    return resampled_sum(terms, weights, 3).estimate;
}

/* With disorder or multicanonical runs, the curve passes from one job's samples to the next's, and
 * their noise bends it there. The curvature is then taken over most of the peak's width. */
static double curvature_span(const struct curve *curve, double top, double step)
{
    if (curve->abilities->averaging == OVER_SWEEPS)
        return step;
    const double room =
        fmin(top - curve->nodes->coupling, curve->nodes[curve->node_count - 1].coupling - top);
    return fmax(fmin(0.75 / curve_deviation_at(curve, top), 0.99 * room), step);
}

struct slope_search {
    const struct track *track;
    double step;
};

static bool is_rising(const void *context, double coupling)
{
    const struct slope_search *search = context;
    return difference(search->track, coupling, search->step, first).value > 0;
}

/* The top is where y' = 0, and so its error is error(y') / |y''|. */
static struct peak refine(const struct track *track, size_t top)
{
    const struct node *node = &track->curve->nodes[top];
    const double step =
        fmin(node->coupling - node[-1].coupling, node[1].coupling - node->coupling) / 4;
    const double place = root_find(node[-1].coupling + step, node[1].coupling - step, is_rising,
                                   &(struct slope_search){track, step});
    const double span = curvature_span(track->curve, place, step);
    const double error = step * difference(track, place, step, first).error /
                         fabs(difference(track, place, span, second).value) * pow(span / step, 2);
    return (struct peak){{place, error}, track_at(track, place).value.estimate};
}

size_t peaks_find(const struct track *track, struct peak out[MAX_PEAKS])
{
    size_t count = 0;
    for (size_t node = 0; node < track->curve->node_count && count < MAX_PEAKS; node++)
        if (falls_from(track, node, -1) && falls_from(track, node, 1))
            out[count++] = refine(track, node);
    return count;
}
