#include "engine/analysis/plan/projection.h"

#include <assert.h>
#include <stdlib.h>

#include "engine/base/memory.h"

#define LEAST_LEEWAY 1.15

static double error_of(const struct scaling_data *data)
{
    return asymptotic_power(data, 1, NULL).error;
}

/* Replaces the values by their posterior means. Left in, the noise would pass for corrections to
 * scaling once the errors are made smaller. By Tweedie's formula the mean is the value plus the
 * covariance times the gradient of the log evidence. */
static void smooth(struct scaling_data *data)
{
    double gradient[MAX_SCALING_POINTS][MAX_SERIES];
    struct corrected_fit *fit = allocate(1, sizeof *fit);
    corrections_fit(data, fit);
    const double evidence = fit->log_evidence;
    for (size_t i = 0; i < data->count; i++) {
        for (size_t series = 0; series < data->series_count; series++) {
            struct scaling_point *point = &data->points[i];
            const double value = point->value[series],
                         step = 1e-3 * sqrt(point->covariance[series][series]);
            point->value[series] += step;
            corrections_fit(data, fit);
            point->value[series] = value;
            gradient[i][series] = (fit->log_evidence - evidence) / step;
        }
    }
    for (size_t i = 0; i < data->count; i++)
        for (size_t a = 0; a < data->series_count; a++)
            for (size_t b = 0; b < data->series_count; b++)
                data->points[i].value[a] += data->points[i].covariance[a][b] * gradient[i][b];
    free(fit);
}

size_t projection_place(const struct projection *projection, double size)
{
    size_t best = 0;
    for (size_t i = 1; i < projection->size_count; i++)
        if (fabs(log(projection->sizes[i] / size)) < fabs(log(projection->sizes[best] / size)))
            best = i;
    return best;
}

static void add_size(struct projection *projection, double size)
{
    if (projection->size_count == 0 ||
        projection->sizes[projection_place(projection, size)] != size) {
        assert(projection->size_count < MAX_SCALING_POINTS);
        projection->sizes[projection->size_count++] = size;
    }
}

static double coexistence_error(const struct projection *projection, const double *factors)
{
    struct coexistence_run runs[MAX_SCALING_POINTS];
    for (size_t i = 0; i < projection->run_count; i++) {
        runs[i] = projection->runs[i];
        const double size = runs[i].member->system.geometry.size;
        runs[i].place.error /= factors ? sqrt(factors[projection_place(projection, size)]) : 1;
    }
    return coexistence_extrapolate(runs, projection->run_count).place.error;
}

/* Takes the best run of each size, and lets them all agree, as the smooth curve does in
 * a fit. */
static bool project_coexistence(struct projection *projection, const struct answer *answer,
                                const struct transition *transition)
{
    for (size_t i = 0; i < MIN(transition->limit.size_count, MAX_SCALING_POINTS); i++) {
        struct coexistence_run best = {.place.error = INFINITY};
        for (size_t j = 0; j < answer->study.member_count; j++) {
            const struct member *member = &answer->study.members[j];
            if (member_counts_for_target(member) &&
                member->system.geometry.size == transition->limit.sizes[i] &&
                member->results->summary.phases.are_weighed &&
                coexistence_run_of(member).place.error < best.place.error)
                best = coexistence_run_of(member);
        }
        if (!best.member)
            return false;
        best.place.value = 0;
        projection->runs[projection->run_count++] = best;
        add_size(projection, transition->limit.sizes[i]);
    }
    projection->run_weight =
        pow(transition->coupling.error / coexistence_error(projection, NULL), 2);
    return projection->run_count > 0 && isfinite(projection->run_weight);
}

bool projection_create(struct projection *projection, const struct answer *answer,
                       const struct goal *goal)
{
    *projection = (struct projection){.leeway = LEAST_LEEWAY};
    if (goal->transition && !goal->transition->place_data)
        return project_coexistence(projection, answer, goal->transition);
    struct projected_fit *fits = projection->fits;
    if (goal->data)
        fits[projection->fit_count++].data = *goal->data;
    if (goal->transition)
        fits[projection->fit_count++].data = *goal->transition->place_data;
    for (size_t i = 0; i < fits->data.count; i++)
        add_size(projection, fits->data.points[i].size);
    if (projection->size_count < 2)
        return false;
    if (projection->fit_count > 1 && fits[1].data.count < 2)
        projection->fit_count = 1;

    /* What an exponent's own fit leaves unexplained of its variance comes from the place. */
    const double whole = pow(goal->fitted.error, 2);
    const double own =
        projection->fit_count > 1 ? fmin(pow(error_of(&fits->data), 2), whole) : whole;
    for (size_t i = 0; i < projection->fit_count; i++) {
        smooth(&fits[i].data);
        fits[i].weight = (i == 0 ? own : whole - own) / pow(error_of(&fits[i].data), 2);
        if (!isfinite(fits[i].weight))
            return false;
    }
    /* Noise that makes the posterior of a place lopsided widens its error, and will not last. */
    if (!goal->data)
        projection->leeway *= fmax(sqrt(fits->weight), 1);
    return true;
}

double projection_error(const struct projection *projection, const double *factors)
{
    if (projection->run_count > 0)
        return sqrt(projection->run_weight) * coexistence_error(projection, factors);
    double variance = 0;
    for (size_t i = 0; i < projection->fit_count; i++) {
        struct scaling_data data = projection->fits[i].data;
        for (struct scaling_point *point = data.points; point < data.points + data.count; point++)
            for (size_t a = 0; a < data.series_count; a++)
                for (size_t b = 0; b < data.series_count; b++)
                    point->covariance[a][b] /= factors[projection_place(projection, point->size)];
        if (projection->fits[i].weight > 0)
            variance += projection->fits[i].weight * pow(error_of(&data), 2);
    }
    return sqrt(variance);
}
