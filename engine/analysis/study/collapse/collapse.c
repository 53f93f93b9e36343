#include "engine/analysis/study/collapse/collapse.h"

#include <stdlib.h>

#include "engine/analysis/study/collapse/search.h"
#include "engine/analysis/study/collapse/verdict.h"
#include "engine/base/memory.h"

enum { LEAST_COUPLINGS = 3, LEAST_POINTS = 8 };

#define FAR_OFF 4 /* as chi2 / dof */

static size_t coupling_count(const struct size_curve *curve)
{
    size_t count = 1;
    for (size_t i = 1; i < curve->count; i++)
        count += curve->points[i].coupling != curve->points[i - 1].coupling;
    return count;
}

void collapse_release(struct collapse *collapse)
{
    free(collapse->points);
    doubts_release(&collapse->doubts);
}

bool collapse_check(struct collapse *collapse, struct error *error)
{
    if (collapse->count == 0)
        return FAIL(error, ERROR_INVALID, "there are no values with errors to collapse");
    const struct collapse_data data = collapse_data_of(collapse->points, collapse->count);
    size_t sizes = 0, points = 0;
    double last = 0;
    for (const struct size_curve *curve = data.curves; curve < data.curves + data.count; curve++) {
        points += coupling_count(curve);
        if (coupling_count(curve) >= LEAST_COUPLINGS && curve->size != last) {
            last = curve->size;
            sizes++;
        }
    }
    free(data.curves);
    if (data.smallest == data.largest)
        return FAIL(error, ERROR_INVALID,
                    "a collapse needs at least two sizes, but every point has L = %g",
                    data.largest);
    return (sizes >= 2 && points >= LEAST_POINTS) ||
           FAIL(error, ERROR_INVALID,
                "too few points: a collapse needs at least %d, of which two sizes have %d "
                "different couplings each; the number of points is %zu, and that of such sizes %zu",
                LEAST_POINTS, LEAST_COUPLINGS, points, sizes);
}

/* The couplings that at least two curves reach to either side of. */
static struct coupling_range range_of(const struct collapse_data *data)
{
    struct coupling_range widest = {INFINITY, -INFINITY}, second = widest;
    for (const struct size_curve *curve = data->curves; curve < data->curves + data->count;
         curve++) {
        const double low = curve->points->coupling, high = curve->points[curve->count - 1].coupling;
        second = (struct coupling_range){fmin(second.low, fmax(low, widest.low)),
                                         fmax(second.high, fmin(high, widest.high))};
        widest = (struct coupling_range){fmin(widest.low, low), fmax(widest.high, high)};
    }
    return second;
}

static void draw_curve(struct collapse *collapse, const struct collapse_average *fit)
{
    const struct window *window = &fit->window;
    struct coupling_range range = {INFINITY, -INFINITY};
    for (size_t i = 0; i < collapse->count; i++) {
        const double u = window_scale(window, fit->parameters, &collapse->points[i]).u;
        if (collapse->points[i].is_used)
            range = (struct coupling_range){fmin(range.low, u), fmax(range.high, u)};
    }
    for (int i = 0; i < COLLAPSE_CURVE_POINTS; i++) {
        const double u = range.low + (range.high - range.low) * i / (COLLAPSE_CURVE_POINTS - 1);
        collapse->curve_x[i] = (window_x(u) - window_offset(window, fit->parameters)) *
                               window->width *
                               pow(window->largest, fit->parameters[COLLAPSE_INVERSE_NU]);
        collapse->curve_y[i] = sinh(scaling_function_at(&fit->function, u, NULL)) * window->floor *
                               pow(window->largest, -fit->parameters[COLLAPSE_POWER]);
    }
}

/* The search can be misled by the few points that overlap at a large 1/nu. So a fit that ends far
 * from its points is tried again from 1/nu = 1. */
static bool fit_from_best_start(const struct collapse_data *data, const double *held,
                                struct coupling_range range, struct collapse_average *fit)
{
    if (!collapse_search(data, held, range, fit->parameters) || !collapse_average(data, held, fit))
        return false;
    if (fit->noise.factor < FAR_OFF || !isnan(held[COLLAPSE_INVERSE_NU]))
        return true;
    const double start[] = {[COLLAPSE_PLACE] = held[COLLAPSE_PLACE],
                            [COLLAPSE_INVERSE_NU] = 1,
                            [COLLAPSE_POWER] = held[COLLAPSE_POWER]};
    struct collapse_average *other = allocate(1, sizeof *other);
    if (collapse_search(data, start, range, other->parameters) &&
        collapse_average(data, held, other) && other->noise.factor < fit->noise.factor / 2)
        *fit = *other;
    free(other);
    return true;
}

static void mark_used(const struct window *window)
{
    for (const struct point_bin *bin = window->bins; bin < window->bins + window->count; bin++)
        for (size_t i = 0; i < bin->count; i++)
            bin->points[i].is_used = true;
}

void collapse_fit(struct collapse *collapse, double low, double high)
{
    const struct collapse_data data = collapse_data_of(collapse->points, collapse->count);
    const struct coupling_range range = range_of(&data),
                                searched = {fmax(low, range.low), fmin(high, range.high)};
    struct collapse_average *fit = allocate(1, sizeof *fit);
    if (!fit_from_best_start(&data, collapse->held, searched, fit))
        doubt_add(&collapse->doubts, WARNING_NO_CROSSING,
                  "there is no collapse, since no critical point and exponents bring the curves "
                  "together: they must change by more than their errors, in a range of couplings "
                  "that holds a transition");
    else
        collapse->is_found =
            collapse_verdict(fit, &data, range,
                             !collapse->is_continuous && isnan(collapse->held[COLLAPSE_INVERSE_NU]),
                             &collapse->doubts);
    if (collapse->is_found) {
        for (int k = 0; k < COLLAPSE_PARAMETERS; k++)
            collapse->parameters[k] =
                (struct asymptotic){.value = fit->parameters[k],
                                    .error = fit->errors[k],
                                    .statistical_error = fit->statistical_errors[k]};
        mark_used(&fit->window);
        collapse->chi2 = fit->quality.chi2;
        collapse->dof = process_whole_dof(fit->quality);
        collapse->level = process_level(fit->quality);
        collapse->shares_errors = fit->noise.is_shared || has_resamples(data.curves);
        draw_curve(collapse, fit);
    }
    free(fit);
    free(data.curves);
}

double collapse_x(const struct collapse *collapse, const struct collapse_point *point)
{
    return (point->coupling - collapse->parameters[COLLAPSE_PLACE].value) *
           pow(point->size, collapse->parameters[COLLAPSE_INVERSE_NU].value);
}

struct estimate collapse_y(const struct collapse *collapse, const struct collapse_point *point)
{
    const double factor = pow(point->size, -collapse->parameters[COLLAPSE_POWER].value);
    return (struct estimate){factor * point->value.estimate.value,
                             factor * point->value.estimate.error};
}
