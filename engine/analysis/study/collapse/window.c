#include "engine/analysis/study/collapse/window.h"

#include <assert.h>

#include "engine/base/memory.h"

#define WINDOW_REACH 7.0 /* of the window to each side, in widths */
#define CHANGE_PER_WIDTH 0.25

enum {
    LEAST_PER_SIDE = 2, /* a coarse grid keeps so many points to each side, however far they lie */
    MOST_PER_CURVE = 28,
    MOST_CORRELATED = 12, /* the resamples cannot give the covariance of more */
};

struct scaled_point window_scale(const struct window *window, const double *parameters,
                                 const struct collapse_point *point)
{
    const double ratio = point->size / window->largest;
    const double stretch = pow(ratio, parameters[COLLAPSE_INVERSE_NU]) / window->width;
    const double x = (point->coupling - parameters[COLLAPSE_PLACE]) * stretch +
                     window_offset(window, parameters);
    const double factor = pow(ratio, -parameters[COLLAPSE_POWER]) / window->floor;
    const double y = point->value.estimate.value * factor;
    return (struct scaled_point){x, window_u(x), asinh(y), factor / hypot(y, 1), stretch};
}

/* A share of y at the transition, or of the largest y if y changes its sign. */
static double floor_of(const struct collapse_data *data, const double *parameters)
{
    double central = 0, above = 0, below = 0;
    for (const struct size_curve *curve = data->curves; curve < data->curves + data->count;
         curve++) {
        const double factor = pow(curve->size / data->largest, -parameters[COLLAPSE_POWER]);
        const struct estimate nearest =
            curve->points[size_curve_nearest(curve, parameters[COLLAPSE_PLACE])].value.estimate;
        central += factor * hypot(nearest.value, nearest.error) / (double)data->count;
        for (size_t i = 0; i < curve->count; i++) {
            const struct estimate y = curve->points[i].value.estimate;
            above = fmax(above, factor * (y.value - 3 * y.error));
            below = fmax(below, factor * (-y.value - 3 * y.error));
        }
    }
    return fmax(FLOOR_SHARE * central, fmin(above, below));
}

/* The slope of the steepest chord that starts at the transition and exceeds the noise, or 0. Short
 * chords count only if the curve has no longer ones. */
static double steepness_of(const struct size_curve *curve, const double *parameters,
                           const struct window *window)
{
    const struct collapse_point *central =
        &curve->points[size_curve_nearest(curve, parameters[COLLAPSE_PLACE])];
    const struct collapse_point *last = curve->points + curve->count - 1;
    const struct scaled_point from = window_scale(window, parameters, central);
    const double sigmas = 3 + log10((double)curve->count); /* among many points, some stray far */
    double steepest = 0;
    for (const struct collapse_point *point = curve->points; point <= last; point++) {
        const struct scaled_point to = window_scale(window, parameters, point);
        const double noise = hypot(from.dz_dvalue * central->value.estimate.error,
                                   to.dz_dvalue * point->value.estimate.error);
        const double change = fabs(to.z - from.z);
        const bool is_long =
            point == curve->points || point == last || change > CHANGE_PER_WIDTH / 2;
        if (is_long && change > sigmas * noise && to.x != from.x)
            steepest =
                fmax(steepest, fmin(change - noise, 2 * CHANGE_PER_WIDTH) / fabs(to.x - from.x));
    }
    return steepest;
}

/* The second steepest curve decides, so that one wrong point cannot. */
static double width_of(const struct collapse_data *data, const double *parameters,
                       const struct window *window)
{
    double steepest = 0, second = 0;
    for (size_t i = 0; i < data->count; i++) {
        const double steepness = steepness_of(&data->curves[i], parameters, window);
        second = fmax(second, fmin(steepness, steepest));
        steepest = fmax(steepest, steepness);
    }
    return window->width * CHANGE_PER_WIDTH / (second > 0 ? second : steepest);
}

static void add_bins(struct window *window, const double *parameters,
                     const struct size_curve *curve, size_t most)
{
    const double place = parameters[COLLAPSE_PLACE];
    const double reach = WINDOW_REACH * window->width *
                         pow(curve->size / window->largest, -parameters[COLLAPSE_INVERSE_NU]);
    size_t middle = 0;
    while (middle < curve->count && curve->points[middle].coupling < place)
        middle++;
    size_t first = middle - MIN(middle, LEAST_PER_SIDE),
           end = MIN(middle + LEAST_PER_SIDE, curve->count);
    while (first > 0 && curve->points[first - 1].coupling >= place - reach)
        first--;
    while (end < curve->count && curve->points[end].coupling <= place + reach)
        end++;

    const size_t count = end - first,
                 bins = MIN(count, has_resamples(curve) ? MIN(most, MOST_CORRELATED) : most);
    for (size_t bin = 0; bin < bins; bin++) {
        const size_t from = bin * count / bins, to = (bin + 1) * count / bins;
        assert(window->count < MAX_BINS);
        window->bins[window->count++] =
            (struct point_bin){curve, curve->points + first + from, to - from};
    }
}

bool window_choose(const struct collapse_data *data, const double *parameters, struct window *out)
{
    *out =
        (struct window){data->smallest, data->largest, .width = 1,
                        .floor = floor_of(data, parameters), .origin = parameters[COLLAPSE_PLACE]};
    out->width = width_of(data, parameters, out);
    if (!(isfinite(out->width) && out->width > 0))
        return false;
    for (size_t i = 0; i < data->count; i++)
        add_bins(out, parameters, &data->curves[i], MIN(MAX_BINS / data->count, MOST_PER_CURVE));
    return true;
}
