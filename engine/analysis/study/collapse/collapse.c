#include "engine/analysis/study/collapse/collapse.h"

#include <stdlib.h>

#include "engine/analysis/study/collapse/average.h"
#include "engine/analysis/study/collapse/search.h"
#include "engine/base/memory.h"

enum { LEAST_COUPLINGS = 3, LEAST_POINTS = 8 };

/* As chi2 / dof. The points then miss the curve by twice their errors. */
#define FAR_OFF 4

/* The curves of an energy cross too, and steepen as if 1/nu were at most the second of these. Few
 * transitions have so small a value, and it is believed only if it is clearly above the first. */
#define LEAST_INVERSE_NU 0.3
#define SMALL_INVERSE_NU 0.55

/* A transition of first order in two dimensions has 2. The 4-state Potts model has 3/2, and the
 * cubic Ising model 1.59, so between these two a value is suspect only if its error reaches 2. */
#define SUSPECT_INVERSE_NU 1.55
#define LARGE_INVERSE_NU 1.8

/* As shares of the part that scales, at the largest size. */
#define LARGE_BACKGROUND 0.35
#define OVERWHELMING_BACKGROUND 0.8

/* The largest size should have two points within so many widths of the transition. */
#define NEAR_WIDTHS 3

/* With fewer degrees of freedom, chi2 tests nothing. */
#define LEAST_DOF 1.5

/* Of the leading correction at the smallest size. A third of it is large too, if the correction is
 * slow with the probability LIKELY_SLOW. */
#define LARGE_AMPLITUDE 0.09
#define LIKELY_SLOW 0.8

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
    if (process_misfit(fit->quality) < FAR_OFF || !isnan(held[COLLAPSE_INVERSE_NU]))
        return true;
    const double start[] = {[COLLAPSE_PLACE] = held[COLLAPSE_PLACE],
                            [COLLAPSE_INVERSE_NU] = 1,
                            [COLLAPSE_POWER] = held[COLLAPSE_POWER]};
    struct collapse_average *other = allocate(1, sizeof *other);
    if (collapse_search(data, start, range, other->parameters) &&
        collapse_average(data, held, other) &&
        process_misfit(other->quality) < process_misfit(fit->quality) / 2)
        *fit = *other;
    free(other);
    return true;
}

/* That a quantity which grows with L also steepens is a fact of the data, however little they say
 * of 1/nu once corrections are allowed for. Any other might be an energy, which needs more. */
static bool steepens(const struct collapse_average *fit)
{
    const double inverse_nu = fit->parameters[COLLAPSE_INVERSE_NU];
    if (fit->parameters[COLLAPSE_POWER] > 2 * fit->errors[COLLAPSE_POWER] + LEAST_GROWING_POWER)
        return inverse_nu >
               fmax(2 * fit->statistical_errors[COLLAPSE_INVERSE_NU], LEAST_INVERSE_NU);
    return inverse_nu - 2 * fit->errors[COLLAPSE_INVERSE_NU] >=
           (inverse_nu < SMALL_INVERSE_NU ? LEAST_INVERSE_NU : 0);
}

static bool is_meaningful(const struct collapse_average *fit, struct coupling_range range,
                          struct doubts *doubts)
{
    const double place = fit->parameters[COLLAPSE_PLACE], middle = (range.low + range.high) / 2;
    if (!steepens(fit))
        doubt_add(doubts, WARNING_NO_CROSSING,
                  "there is no collapse, since the curves do not clearly grow steeper with L: "
                  "the range holds no transition, the errors are too large, or the quantity "
                  "does not scale, as an energy does not");
    else if (fabs(place - middle) + fit->errors[COLLAPSE_PLACE] > (range.high - range.low) / 2)
        doubt_add(doubts, WARNING_NO_CROSSING,
                  "there is no collapse, since no transition clearly lies between the couplings "
                  "%g and %g; if there is one, try %s couplings",
                  range.low, range.high, place < middle ? "lower" : "higher");
    else if (fabs(fit->background) > OVERWHELMING_BACKGROUND)
        doubt_add(doubts, WARNING_NO_FIT,
                  "there is no collapse, since the quantity is no power of L times a scaling "
                  "function: it grows as log L or has a large background, as a heat capacity "
                  "often does");
    else
        return true;
    return false;
}

static bool has_three_sizes(const struct collapse_data *data)
{
    for (size_t i = 0; i < data->count; i++)
        if (data->curves[i].size > data->smallest && data->curves[i].size < data->largest)
            return true;
    return false;
}

/* NULL if the corrections give no cause for doubt. */
static const char *doubt_of_corrections(const struct collapse_average *fit,
                                        const struct collapse_data *data)
{
    if (!has_three_sizes(data))
        return "two sizes cannot tell corrections to scaling from a change of the critical point "
               "and the exponents";
    if (fabs(fit->background) > LARGE_BACKGROUND)
        return "a background that does not scale is large even at the largest size";
    if (fit->slow_share > LIKELY_SLOW && fit->amplitude > LARGE_AMPLITUDE / 3)
        return "the corrections to scaling fade very slowly, as logarithms do";
    return fit->amplitude > LARGE_AMPLITUDE ? "the corrections to scaling are large" : NULL;
}

static void warn_of_quality(const struct collapse_average *fit, struct doubts *doubts)
{
    const struct collapse_point *worst = fit->quality.worst;
    if (process_level(fit->quality) < POOR_COLLAPSE_LEVEL)
        doubt_add(doubts, WARNING_POOR_FIT,
                  "the points miss one curve by more than their errors, even with corrections "
                  "to scaling (chi2 = %.4g for %.0f degrees of freedom), and most of all at L = "
                  "%g near the coupling %g. The errors have been widened to match, but a value "
                  "may be wrong, the quantity may not scale, or the transition may be of first "
                  "order",
                  fit->quality.chi2, process_whole_dof(fit->quality), worst->size, worst->coupling);
    else if (fit->quality.dof < LEAST_DOF)
        doubt_add(doubts, WARNING_POOR_FIT,
                  "so few points lie near the transition that almost any would collapse, and the "
                  "fit cannot be checked; add couplings");
}

static void warn_if_coarse(const struct collapse_average *fit, const struct collapse_data *data,
                           struct doubts *doubts)
{
    const struct size_curve *curve = &data->curves[data->count - 1];
    const double place = fit->parameters[COLLAPSE_PLACE], width = fit->window.width;
    size_t near = 0;
    for (size_t i = 0; i < curve->count; i++)
        near += fabs(curve->points[i].coupling - place) < NEAR_WIDTHS * width;
    const double half = fmax(NEAR_WIDTHS * width, 3 * fit->errors[COLLAPSE_PLACE]);
    const int digits = (int)fmin(fmax(ceil(log10(fabs(place) / half)), 0) + 2, 17);
    if (near < 2)
        doubt_add(doubts, WARNING_COARSE_SCAN,
                  "the steps are too wide to show the transition at L = %g, so the values may "
                  "be further off than their errors say; add about ten couplings from %.*g to "
                  "%.*g",
                  curve->size, digits, place - half, digits, place + half);
}

static void warn_of_inverse_nu(struct estimate inverse_nu, struct doubts *doubts)
{
    const bool may_be_two = inverse_nu.value + 3 * inverse_nu.error > 2;
    if (inverse_nu.value > (may_be_two ? SUSPECT_INVERSE_NU : LARGE_INVERSE_NU))
        doubt_add(
            doubts, WARNING_NOT_CRITICAL,
            "1/nu = %.2f is so large that the transition may be of first order, where the curves "
            "of a d-dimensional lattice sharpen as L^d and these numbers are no critical "
            "exponents",
            inverse_nu.value);
    if (inverse_nu.value < SMALL_INVERSE_NU)
        doubt_add(
            doubts, WARNING_NOT_CRITICAL,
            "1/nu = %.2f is so small that this may be no critical exponent: an energy, a "
            "crossover, a Kosterlitz-Thouless transition and a volume in place of L all give such "
            "values",
            inverse_nu.value);
}

static void warn_of_fit(struct collapse *collapse, const struct collapse_average *fit,
                        const struct collapse_data *data)
{
    struct doubts *doubts = &collapse->doubts;
    warn_of_quality(fit, doubts);
    warn_if_coarse(fit, data, doubts);
    if (!collapse->is_continuous && isnan(collapse->held[COLLAPSE_INVERSE_NU]))
        warn_of_inverse_nu((struct estimate){fit->parameters[COLLAPSE_INVERSE_NU],
                                             fit->errors[COLLAPSE_INVERSE_NU]},
                           doubts);
    const char *doubt = doubt_of_corrections(fit, data);
    if (doubt)
        doubt_add(doubts, WARNING_CORRECTIONS_TO_SCALING,
                  "%s, so the values may be further off than their errors say; add larger sizes",
                  doubt);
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
        collapse->is_found = is_meaningful(fit, range, &collapse->doubts);
    if (collapse->is_found) {
        warn_of_fit(collapse, fit, &data);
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
