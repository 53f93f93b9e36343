#include "engine/analysis/study/scaling/fit.h"

#include <gsl/gsl_fit.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

/* The points as a straight line y = c0 + c1 x, in units that keep the weights near 1. */
struct line {
    double *x, *y, *weight;
    double unit; /* of y */
    double sign; /* of A in a logarithmic form */
};

static double excess(const struct ansatz *ansatz, const struct fit_point *point)
{
    return point->value - ansatz->constants[CONSTANT_LIMIT];
}

bool fit_point_check(const struct ansatz *ansatz, const struct fit_point *point,
                     struct error *error)
{
    const struct ansatz_form *form = ansatz->form;
    if (!isfinite(form->x(point->size, ansatz->constants)) ||
        !isnormal(form->factor(point->size, ansatz->constants)))
        return FAIL(error, ERROR_INVALID, "%s cannot be evaluated at L = %g", form->formula,
                    point->size);
    if (form->needs[CONSTANT_LIMIT] && excess(ansatz, point) == 0)
        return FAIL(error, ERROR_INVALID,
                    "the value at L = %g equals the limit, which %s never does", point->size,
                    form->formula);
    if (form->logarithmic && !form->needs[CONSTANT_LIMIT] && point->value <= 0)
        return FAIL(error, ERROR_INVALID, "the value at L = %g is %g, and %s needs positive values",
                    point->size, point->value, form->formula);
    return true;
}

static int by_size(const void *left, const void *right)
{
    const struct fit_point *a = left, *b = right;
    if (a->size != b->size)
        return a->size < b->size ? -1 : 1;
    return (a->value > b->value) - (a->value < b->value);
}

static struct fit_point *sorted_copy(const struct fit_point *points, size_t count)
{
    struct fit_point *sorted = allocate(count, sizeof *sorted);
    memcpy(sorted, points, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, by_size);
    return sorted;
}

static bool straighten(const struct ansatz *ansatz, const struct fit_point *points, size_t count,
                       struct line *line, struct error *error)
{
    const struct ansatz_form *form = ansatz->form;
    line->sign = form->logarithmic && excess(ansatz, points) < 0 ? -1 : 1;
    for (size_t i = 0; i < count; i++) {
        if (!fit_point_check(ansatz, &points[i], error))
            return false;
        double factor = form->factor(points[i].size, ansatz->constants);
        double y = line->sign * excess(ansatz, &points[i]) / factor,
               sigma = points[i].error / factor;
        if (form->logarithmic && y <= 0)
            return FAIL(error, ERROR_INVALID,
                        "the values at L = %g and L = %g lie on opposite sides of the limit",
                        points[0].size, points[i].size);
        if (form->logarithmic) {
            sigma /= y;
            y = log(y);
        }
        if (i == 0)
            line->unit = ldexp(1, ilogb(sigma));
        line->x[i] = form->x(points[i].size, ansatz->constants);
        line->y[i] = y / line->unit;
        line->weight[i] = (line->unit / sigma) * (line->unit / sigma);
    }
    return true;
}

static struct fit fit_line(const struct ansatz *ansatz, const struct line *line, size_t first,
                           size_t count)
{
    const double *x = line->x + first, *y = line->y + first, *weight = line->weight + first;
    double c[2] = {0}, variance[2] = {0}, covariance;
    struct fit fit = {.dof = count - ansatz_parameter_count(ansatz)};
    if (ansatz_parameter_count(ansatz) == 1)
        gsl_fit_wmul(x, 1, weight, 1, y, 1, count, &c[0], &variance[0], &fit.chi2);
    else
        gsl_fit_wlinear(x, 1, weight, 1, y, 1, count, &c[0], &c[1], &variance[0], &covariance,
                        &variance[1], &fit.chi2);
    for (int i = 0; i < 2; i++)
        fit.parameters[i] = (struct estimate){c[i] * line->unit, sqrt(variance[i]) * line->unit};
    if (ansatz->form->logarithmic) {
        double a = exp(fit.parameters[0].value);
        fit.parameters[0] = (struct estimate){line->sign * a, a * fit.parameters[0].error};
    }
    fit.chi2 = fit.dof > 0 ? fit.chi2 : 0;
    fit.level = chi2_level(fit.chi2, fit.dof);
    return fit;
}

static bool is_stable(const struct fit_set *set, size_t index)
{
    const struct fit *fit = &set->fits[index];
    for (const struct fit *later = fit + 1; later < set->fits + set->count; later++)
        if (chi2_level(fit->chi2 - later->chi2, fit->dof - later->dof) < GOOD_LEVEL)
            return false;
    return fit->level >= GOOD_LEVEL;
}

static size_t prefer(const struct fit_set *set)
{
    size_t index = 0;
    while (!is_stable(set, index) && index + 1 < set->count && set->fits[index + 1].dof > 0)
        index++;
    return index;
}

static bool fit_sorted(const struct ansatz *ansatz, const struct fit_point *points, size_t count,
                       struct line *line, struct fit_set *out, struct error *error)
{
    const size_t needed = ansatz_parameter_count(ansatz);
    size_t sizes = 0;
    for (size_t i = 0; i < count; i++)
        sizes += i == 0 || points[i].size != points[i - 1].size;
    if (sizes < needed)
        return FAIL(error, ERROR_INVALID,
                    "too few points: %s needs at least %zu different sizes, and there %s %zu",
                    ansatz->form->formula, needed, sizes == 1 ? "is" : "are", sizes);
    if (!straighten(ansatz, points, count, line, error))
        return false;
    for (size_t i = 0; i < count && out->count + needed <= sizes; i++) {
        if (i > 0 && points[i].size == points[i - 1].size)
            continue;
        struct fit *fit = &out->fits[out->count++];
        *fit = fit_line(ansatz, line, i, count - i);
        fit->l_min = points[i].size;
        if (!isfinite(fit->chi2 + fit->parameters[1].value + fit->parameters[1].error))
            return FAIL(error, ERROR_INVALID,
                        "the points from L = %g on do not determine %s within the range of "
                        "floating-point numbers",
                        fit->l_min, ansatz->form->formula);
    }
    out->preferred = prefer(out);
    return true;
}

bool fit_each_l_min(const struct ansatz *ansatz, const struct fit_point *points, size_t count,
                    struct fit_set *out, struct error *error)
{
    struct fit_point *sorted = sorted_copy(points, count);
    double *columns = allocate(3 * count, sizeof *columns);
    struct line line = {.x = columns, .y = columns + count, .weight = columns + 2 * count};
    *out = (struct fit_set){.fits = allocate(count, sizeof *out->fits)};
    bool ok = fit_sorted(ansatz, sorted, count, &line, out, error);
    if (!ok)
        out->count = 0;
    free(columns);
    free(sorted);
    return ok;
}

const struct fit *fit_with_doubts(const struct ansatz *ansatz, const struct fit_point *points,
                                  size_t count, struct fit_set *out, struct doubts *doubts)
{
    struct error error;
    if (!fit_each_l_min(ansatz, points, count, out, &error)) {
        doubt_add(doubts, WARNING_NO_FIT, "%s", error.message);
        return NULL;
    }
    const struct fit *fit = &out->fits[out->preferred];
    if (fit->dof == 0)
        doubt_add(doubts, WARNING_POOR_FIT,
                  "the fit has no degree of freedom, so nothing tests the ansatz; add a size");
    else if (fit->level < POOR_LEVEL)
        doubt_add(doubts, WARNING_POOR_FIT,
                  "no L_min gives a good fit to %s: at L_min = %g the confidence level is %.2g, so "
                  "the errors of that fit leave out corrections to scaling",
                  ansatz->form->formula, fit->l_min, fit->level);
    return fit;
}

double fit_value(const struct ansatz *ansatz, const struct fit *fit, double size)
{
    const struct ansatz_form *form = ansatz->form;
    const double a = fit->parameters[0].value;
    const double slope = fit->parameters[1].value * form->x(size, ansatz->constants);
    return ansatz->constants[CONSTANT_LIMIT] +
           form->factor(size, ansatz->constants) * (form->logarithmic ? a * exp(slope) : a + slope);
}

size_t effective_exponents(const struct fit_point *points, size_t count, struct fit_point *out)
{
    struct fit_point *sorted = sorted_copy(points, count), previous = {0};
    size_t found = 0;
    for (size_t i = 0; i < count;) {
        const double size = sorted[i].size;
        double weights = 0, sum = 0;
        for (; i < count && sorted[i].size == size; i++) {
            const double weight = pow(sorted[i].value / sorted[i].error, 2);
            weights += weight;
            sum += weight * log(sorted[i].value);
        }
        const struct fit_point now = {size, sum / weights, 1 / sqrt(weights)};
        const double span = log(size / previous.size);
        if (previous.size > 0 && isfinite(now.value + previous.value))
            out[found++] =
                (struct fit_point){sqrt(size * previous.size), (now.value - previous.value) / span,
                                   hypot(now.error, previous.error) / span};
        previous = now;
    }
    free(sorted);
    return found;
}
