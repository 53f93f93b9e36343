#include "engine/analysis/study/collapse/data.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

/* The order is total, so that the result does not depend on that of a table's rows. */
static int point_order(const void *left, const void *right)
{
    const struct collapse_point *a = left, *b = right;
    const double differences[] = {a->size - b->size, (double)a->source - (double)b->source,
                                  a->coupling - b->coupling,
                                  a->value.estimate.value - b->value.estimate.value,
                                  a->value.estimate.error - b->value.estimate.error};
    for (size_t i = 0; i < LENGTH(differences); i++)
        if (differences[i] != 0)
            return differences[i] < 0 ? -1 : 1;
    return 0;
}

static bool is_multiple(double number, double unit)
{
    return fabs(remainder(number, unit)) < 1e-3 * unit;
}

/* Even steps that were rounded for printing differ by one in the last digit, as those of 1.13173,
 * 1.13185 and 1.13196 do. */
static double last_digit_of(const struct size_curve *curve)
{
    size_t uneven = 0;
    double coarsest = 0;
    for (const struct collapse_point *point = curve->points + 1;
         point + 1 < curve->points + curve->count; point++) {
        const double step = point->coupling - point[-1].coupling;
        const double change = fabs(point[1].coupling - point->coupling - step),
                     digit = pow(10, round(log10(change)));
        if (fabs(change - digit) < 1e-3 * digit && step > 4.5 * digit &&
            is_multiple(point->coupling, digit)) {
            uneven++;
            coarsest = fmax(coarsest, digit);
        }
    }
    return uneven >= 2 ? coarsest : 0;
}

/* Never the first or the last. A curve counts for more the more points it has, and the further its
 * neighbours lie apart. */
static void drop_least_useful(struct collapse_data *data)
{
    struct size_curve *curves = data->curves;
    size_t dropped = 1;
    double least = INFINITY;
    for (size_t i = 1; i + 1 < data->count; i++) {
        const double use = (double)curves[i].count * log(curves[i + 1].size / curves[i - 1].size);
        if (use < least) {
            least = use;
            dropped = i;
        }
    }
    memmove(curves + dropped, curves + dropped + 1, (--data->count - dropped) * sizeof *curves);
}

struct collapse_data collapse_data_of(struct collapse_point *points, size_t count)
{
    assert(count > 0);
    qsort(points, count, sizeof *points, point_order);
    struct collapse_data data = {0, allocate(count, sizeof *data.curves), points->size,
                                 points[count - 1].size};
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || points[i].size != points[i - 1].size ||
            points[i].source != points[i - 1].source)
            data.curves[data.count++] = (struct size_curve){&points[i], .size = points[i].size};
        data.curves[data.count - 1].count++;
    }
    while (data.count > MAX_COLLAPSE_CURVES)
        drop_least_useful(&data);
    for (size_t i = 0; i < data.count; i++)
        data.curves[i].last_digit = last_digit_of(&data.curves[i]);
    return data;
}

double size_curve_rounding(const struct size_curve *curve, double coupling)
{
    /* With a fixed number of significant digits, smaller couplings have one decimal more. */
    const double digit = curve->last_digit;
    return digit > 0 ? (is_multiple(coupling, digit) ? digit : digit / 10) / sqrt(12) : 0;
}

size_t size_curve_nearest(const struct size_curve *curve, double coupling)
{
    size_t nearest = 0;
    for (size_t i = 1; i < curve->count; i++)
        if (fabs(curve->points[i].coupling - coupling) <
            fabs(curve->points[nearest].coupling - coupling))
            nearest = i;
    return nearest;
}
