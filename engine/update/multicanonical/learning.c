#include "engine/update/multicanonical/learning.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

/* A transition is looked for within this share of the job's couplings. */
#define REACH 0.08

/* The survey starts from couplings this many times as strong. */
#define COLDEST_SCALE 3

/* The window keeps all that is at least e^-this as likely as the likeliest x. */
#define KEPT_DEPTH 6

enum { LONGEST_SURVEY = 4000, TRIED_SCALES = 2000 };

/* The sweeps at each end of the survey. The first half of them anneals. */
static uint64_t survey_length(struct learning_time now)
{
    return 2 * MIN(now.thermalization / 32, LONGEST_SURVEY / 2);
}

bool is_in_survey(struct learning_time now)
{
    return now.sweep <= 2 * survey_length(now);
}

double survey_scale(struct learning_time now)
{
    const uint64_t length = survey_length(now);
    const double left = fmax(1 - 3 * (double)((now.sweep - 1) % length) / (double)length, 0);
    return now.sweep <= length ? 1 + REACH + left * left * (COLDEST_SCALE - 1 - REACH)
                               : (1 - REACH) * (1 - left * left);
}

/* The first guess has the temperature fall evenly across the window. */
static void lay_out_nodes(struct weights *weights, double least_spacing)
{
    const double range = weights->extremes[1] - weights->extremes[0];
    const double gaps =
        fmin(floor(range / fmax(least_spacing, weights->step)), MAX_WEIGHT_NODES - 1);
    if (!(gaps >= 2 && weights->step > 0))
        return;
    weights->count = (uint64_t)gaps + 1;
    weights->origin = weights->extremes[0];
    weights->spacing = range / gaps;
    weights->slopes[0] = -REACH;
    weights->slopes[1] = REACH;
    weights->gain = 1;
    for (size_t node = 0; node < weights->count; node++)
        weights->bias[node] = REACH * weights->spacing * (double)node * ((double)node / gaps - 1);
}

void survey_note(struct weights *weights, struct learning_time now, double from, double to,
                 double least_spacing)
{
    const uint64_t length = survey_length(now);
    if ((now.sweep - 1) % length < length / 2)
        return;
    const bool is_first = now.sweep == length / 2 + 1;
    weights->extremes[0] = is_first ? to : fmin(weights->extremes[0], to);
    weights->extremes[1] = is_first ? to : fmax(weights->extremes[1], to);
    weights->step += (to - from) * (to - from) / (double)length;
    if (now.sweep < 2 * length)
        return;
    weights->step = sqrt(weights->step);
    lay_out_nodes(weights, least_spacing);
}

struct stretch {
    size_t first, last;
};

/* The nodes that matter once the couplings are stronger by this share. As the biased chain is flat,
 * the canonical probability of a node is exp(-bias). */
static struct stretch likely_nodes(const struct weights *weights, double excess, double depth)
{
    double heights[MAX_WEIGHT_NODES] = {0}, top = -INFINITY;
    for (size_t node = 0; node < weights->count; node++) {
        heights[node] = excess * weights->spacing * (double)node - weights->bias[node];
        top = fmax(top, heights[node]);
    }
    struct stretch stretch = {0, weights->count - 1};
    while (stretch.first + 1 < weights->count && heights[stretch.first + 1] < top - depth &&
           heights[stretch.first] < top)
        stretch.first++;
    while (stretch.last > 0 && heights[stretch.last - 1] < top - depth &&
           heights[stretch.last] < top)
        stretch.last--;
    return stretch;
}

static size_t width_of(struct stretch stretch)
{
    return stretch.last - stretch.first;
}

/* A transition is where the energy spreads most widely. Sets *excess to its couplings, or to 0. */
static struct stretch needed_nodes(const struct weights *weights, double *excess)
{
    const double depth = KEPT_DEPTH + 3 * weights->roughness;
    const struct stretch own = likely_nodes(weights, 0, depth);
    /* One step tilts the window by at most half the depth. */
    const double step =
        fmax(depth / (2 * weights->spacing * (double)weights->count), 2 * REACH / TRIED_SCALES);
    struct stretch widest = own;
    *excess = 0;
    for (int steps = 1; abs(steps) * step <= REACH; steps = steps > 0 ? -steps : 1 - steps) {
        const struct stretch tried = likely_nodes(weights, steps * step, depth);
        if (width_of(tried) > width_of(widest) && 10 * width_of(tried) > 11 * width_of(own)) {
            widest = tried;
            *excess = steps * step;
        }
    }
    return (struct stretch){MIN(own.first, widest.first), MAX(own.last, widest.last)};
}

/* Only the far end is cut: the chain may not find its way out of a phase that is left outside. */
static void narrow_window(struct weights *weights)
{
    double excess;
    const struct stretch needed = needed_nodes(weights, &excess);
    if (weights->side > 0 && needed.first > 0 && needed.first + 3 <= weights->count) {
        weights->count -= needed.first;
        weights->origin += (double)needed.first * weights->spacing;
        memmove(weights->bias, weights->bias + needed.first, weights->count * sizeof(double));
        weights->slopes[0] = fmin(excess, 0);
    } else if (weights->side < 0 && needed.last + 1 < weights->count && needed.last >= 2) {
        weights->count = needed.last + 1;
        weights->slopes[1] = fmax(excess, 0);
    }
}

static void end_traversal(struct weights *weights, struct learning_time now)
{
    const uint64_t count = ++weights->learning_traversals;
    weights->roughness =
        count == 1 ? weights->deposit : (weights->roughness + weights->deposit) / 2;
    weights->deposit = 0;
    if (count >= 2 && (count < 64 || count % 1024 < 2))
        narrow_window(weights);
    const double slowest = 2 * (double)weights->count / (double)now.sweep;
    weights->gain = fmin(fmax(weights->gain / 2, slowest), weights->gain);
}

static void lower_bias(struct weights *weights, double x)
{
    const size_t last = weights->count - 1;
    const double place = weights_place(weights, x);
    /* The survey's extremes are possible values, and rounding must not put them outside. */
    if (place < -1e-9 || place > (double)last + 1e-9)
        return;
    const size_t below = MIN((size_t)fmax(place, 0), last - 1);
    const double upper_share = place - (double)below;
    /* A node at an end has visits from one side alone. */
    weights->bias[below] -= weights->gain * (1 - upper_share) * (below == 0 ? 2 : 1);
    weights->bias[below + 1] -= weights->gain * upper_share * (below + 1 == last ? 2 : 1);
    weights->deposit += weights->gain / (double)last;
}

/* Makes exp(-bias) 1 on average, so that the samples of different replicas count alike. The shift
 * is rounded, lest the last bit of a logarithm reach the series. */
static void normalise(struct weights *weights)
{
    double least = INFINITY, sum = 0;
    for (size_t node = 0; node < weights->count; node++)
        least = fmin(least, weights->bias[node]);
    for (size_t node = 0; node < weights->count; node++)
        sum += exp(least - weights->bias[node]);
    const double shift = round(64 * log(sum / (double)weights->count)) / 64 - least;
    for (size_t node = 0; node < weights->count; node++)
        weights->bias[node] += shift;
}

void weights_learn(struct weights *weights, struct learning_time now, double x)
{
    if (weights->count == 0)
        return;
    lower_bias(weights, x);
    if (weights_track(weights, x))
        end_traversal(weights, now);
    if (now.sweep == now.thermalization)
        normalise(weights);
}
