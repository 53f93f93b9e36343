#include "engine/analysis/crossing.h"

#include <gsl/gsl_multifit.h>
#include <gsl/gsl_poly.h>
#include <stdbool.h>

#include "engine/base/memory.h"

enum { MAX_TERMS = 4, MAX_REACH = 4 };
#define SIGNIFICANT 3.0

struct polynomial {
    size_t terms;
    double coefficients[MAX_TERMS];
    double covariance[MAX_TERMS * MAX_TERMS];
    double level;
};

static double significance(struct estimate difference)
{
    return difference.value / difference.error;
}

/* The index after the sign change that best splits the points into two signs, or 0 if none does. */
static size_t clearest_change(const struct estimate *difference, size_t count)
{
    size_t best = 0;
    double best_score = -INFINITY;
    for (size_t split = 1; split < count; split++) {
        if ((difference[split - 1].value < 0) == (difference[split].value < 0))
            continue;
        double sign = difference[split].value < 0 ? -1 : 1, score = 0, clearest[2] = {0};
        for (size_t i = 0; i < count; i++) {
            double agreement = (i < split ? -sign : sign) * significance(difference[i]);
            score += agreement;
            clearest[i >= split] = fmax(clearest[i >= split], agreement);
        }
        if (fmin(clearest[0], clearest[1]) >= SIGNIFICANT && score > best_score) {
            best = split;
            best_score = score;
        }
    }
    return best;
}

/* In the variable u = (x - origin) / unit. */
static struct polynomial fit_polynomial(const double *x, const struct estimate *y, size_t count,
                                        double origin, double unit)
{
    struct polynomial fit = {.terms = MIN(count, MAX_TERMS)};
    double design[2 * MAX_REACH * MAX_TERMS], weights[2 * MAX_REACH], values[2 * MAX_REACH], chi2;
    for (size_t i = 0; i < count; i++) {
        for (size_t term = 0; term < fit.terms; term++)
            design[i * fit.terms + term] = pow((x[i] - origin) / unit, (double)term);
        weights[i] = 1 / (y[i].error * y[i].error);
        values[i] = y[i].value;
    }
    gsl_matrix_view a = gsl_matrix_view_array(design, count, fit.terms);
    gsl_matrix_view covariance = gsl_matrix_view_array(fit.covariance, fit.terms, fit.terms);
    gsl_vector_view w = gsl_vector_view_array(weights, count),
                    b = gsl_vector_view_array(values, count);
    gsl_vector_view c = gsl_vector_view_array(fit.coefficients, fit.terms);
    gsl_multifit_linear_workspace *work = must(gsl_multifit_linear_alloc(count, fit.terms));
    gsl_multifit_wlinear(&a.matrix, &w.vector, &b.vector, &c.vector, &covariance.matrix, &chi2,
                         work);
    gsl_multifit_linear_free(work);
    fit.level = chi2_level(chi2, count - fit.terms);
    return fit;
}

static bool is_negative_at(const struct polynomial *fit, double u)
{
    return gsl_poly_eval(fit->coefficients, (int)fit->terms, u) < 0;
}

/* The zero between two values of u, with the error of the curve there over its slope. */
static struct estimate zero_between(const struct polynomial *fit, double low, double high)
{
    if (is_negative_at(fit, low) == is_negative_at(fit, high))
        return NO_ESTIMATE;
    for (int step = 0; step < 60; step++) {
        double middle = (low + high) / 2;
        *(is_negative_at(fit, middle) == is_negative_at(fit, low) ? &low : &high) = middle;
    }
    double derivatives[2], variance = 0;
    gsl_poly_eval_derivs(fit->coefficients, fit->terms, low, derivatives, 2);
    for (size_t i = 0; i < fit->terms; i++)
        for (size_t j = 0; j < fit->terms; j++)
            variance += fit->covariance[i * fit->terms + j] * pow(low, (double)(i + j));
    return (struct estimate){low, sqrt(variance) / fabs(derivatives[1])};
}

struct estimate crossing_find(const double *x, const struct estimate *difference, size_t count)
{
    const size_t split = clearest_change(difference, count);
    for (size_t reach = MAX_REACH; split > 0 && reach >= 2; reach--) {
        const size_t first = split - MIN(split, reach), end = MIN(split + reach, count);
        const double origin = x[split - 1], unit = x[split] - origin;
        struct polynomial fit =
            fit_polynomial(x + first, difference + first, end - first, origin, unit);
        struct estimate zero = zero_between(&fit, 0, 1);
        if (isnan(zero.value))
            zero = zero_between(&fit, (x[first] - origin) / unit, (x[end - 1] - origin) / unit);
        if (fit.level >= GOOD_LEVEL && !isnan(zero.value))
            return (struct estimate){origin + unit * zero.value, unit * zero.error};
    }
    return NO_ESTIMATE;
}
