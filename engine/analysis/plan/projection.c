#include "engine/analysis/plan/projection.h"

#include <assert.h>
#include <stdlib.h>

#include "engine/base/memory.h"

#define LEAST_LEEWAY 1.15

static double error_of(const struct scaling_data *data)
{
    return asymptotic_power(data, 1, NULL).error;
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

/* Takes in as much of the prospect as there is room for, beside so many points. */
static void add_prospect(struct projection *projection, struct prospect prospect, size_t points)
{
    projection->present_count = projection->size_count;
    points = MAX(points, projection->size_count);
    for (size_t i = 0; i < prospect.count && points + i < MAX_SCALING_POINTS; i++)
        add_size(projection, prospect.sizes[i]);
}

static double factor_at(const struct projection *projection, const double *factors, double size)
{
    const size_t place = projection_place(projection, size);
    return factors ? factors[place] : place < projection->present_count;
}

static double coexistence_error(const struct projection *projection, const double *factors)
{
    struct coexistence_run runs[MAX_SCALING_POINTS];
    size_t count = 0;
    for (size_t i = 0; i < projection->run_count; i++) {
        const double factor =
            factor_at(projection, factors, projection->runs[i].member->system.geometry.size);
        runs[count] = projection->runs[i];
        runs[count].place.error /= sqrt(factor);
        count += factor > 0;
    }
    return coexistence_extrapolate(runs, count).place.error;
}

/* The window of coexistence narrows as 1 / V, and the barrier grows as an area. */
static void imagine_runs(struct projection *projection, double noise)
{
    const struct coexistence_run last = projection->runs[projection->run_count - 1];
    const double dimensions = last.member->system.geometry.lattice->dimensions;
    for (size_t i = projection->present_count; i < projection->size_count; i++) {
        struct imagined_job *job = &projection->imagined[i];
        const double ratio = projection->sizes[i] / last.member->system.geometry.size,
                     volume = pow(ratio, dimensions);
        *job = (struct imagined_job){*last.member, *last.member->results};
        job->member.results = &job->results;
        geometry_resize(&job->member.system.geometry, (uint32_t)projection->sizes[i]);
        job->results.summary.phases.coexistence.barrier.value *= volume / ratio;
        projection->runs[projection->run_count++] =
            (struct coexistence_run){&job->member,
                                     {0, last.place.error * sqrt(noise) / volume},
                                     last.place_unit / volume,
                                     last.systematic_share};
    }
}

/* Takes the best run of each size, and lets them all agree, as the smooth curve does in
 * a fit. */
static bool project_coexistence(struct projection *projection, const struct answer *answer,
                                const struct transition *transition, struct prospect prospect)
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
    if (projection->run_count == 0)
        return false;
    add_prospect(projection, prospect, 0);
    imagine_runs(projection, prospect.noise);
    projection->run_weight =
        pow(transition->coupling.error / coexistence_error(projection, NULL), 2);
    return isfinite(projection->run_weight);
}

/* Adds the points of the prospect, and replaces all values by their posterior means. Left in, the
 * noise would pass for corrections to scaling once the errors are made smaller.
 *
 * At equal numbers of independent samples, the logarithms at a critical point have about the same
 * errors at every size. Their slopes in the coupling grow as L^(1/nu). An exponent feels the error
 * of the place as much more as that falls, so for it `steepens` is false. */
static void extend(const struct projection *projection, double noise, bool steepens,
                   struct scaling_data *data)
{
    static const double unknown = 100; /* the variance of a value before it is smoothed */
    const struct scaling_point *first = data->points, *last = first;
    const size_t count = data->count;
    for (const struct scaling_point *point = data->points; point < data->points + count; point++) {
        first = point->size < first->size ? point : first;
        last = point->size > last->size ? point : last;
    }
    const double span = log(last->size / first->size),
                 power = steepens ? fmax(log(*last->slope / *first->slope) / span, 0) : 0;
    for (size_t i = projection->present_count; i < projection->size_count; i++) {
        struct scaling_point *point = &data->points[data->count++];
        const double reach = log(projection->sizes[i] / last->size);
        *point = (struct scaling_point){.size = projection->sizes[i]};
        for (size_t a = 0; a < data->series_count; a++) {
            point->value[a] = last->value[a] + (last->value[a] - first->value[a]) * reach / span;
            point->slope[a] = last->slope[a] * exp(power * reach);
            point->covariance[a][a] = unknown;
        }
    }
    corrections_smooth(data);
    for (size_t i = count; i < data->count; i++)
        for (size_t a = 0; a < data->series_count; a++)
            for (size_t b = 0; b < data->series_count; b++)
                data->points[i].covariance[a][b] = noise * last->covariance[a][b];
}

static double error_with(const struct projection *projection, const struct scaling_data *all,
                         const double *factors)
{
    struct scaling_data data = *all;
    data.count = 0;
    for (const struct scaling_point *old = all->points; old < all->points + all->count; old++) {
        const double factor = factor_at(projection, factors, old->size);
        if (factor == 0)
            continue;
        struct scaling_point *point = &data.points[data.count++];
        *point = *old;
        for (size_t a = 0; a < data.series_count; a++)
            for (size_t b = 0; b < data.series_count; b++)
                point->covariance[a][b] /= factor;
    }
    return error_of(&data);
}

bool projection_create(struct projection *projection, const struct answer *answer,
                       const struct goal *goal, struct prospect prospect)
{
    *projection = (struct projection){.leeway = LEAST_LEEWAY};
    if (goal->transition && !goal->transition->place_data)
        return project_coexistence(projection, answer, goal->transition, prospect);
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
    add_prospect(projection, prospect, MAX(fits[0].data.count, fits[1].data.count));

    /* What an exponent's own fit leaves unexplained of its variance comes from the place. */
    const double whole = pow(goal->fitted.error, 2);
    const double own =
        projection->fit_count > 1 ? fmin(pow(error_of(&fits->data), 2), whole) : whole;
    for (size_t i = 0; i < projection->fit_count; i++) {
        extend(projection, prospect.noise, !goal->data, &fits[i].data);
        fits[i].weight =
            (i == 0 ? own : whole - own) / pow(error_with(projection, &fits[i].data, NULL), 2);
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
    for (const struct projected_fit *fit = projection->fits;
         fit < projection->fits + projection->fit_count; fit++)
        if (fit->weight > 0)
            variance += fit->weight * pow(error_with(projection, &fit->data, factors), 2);
    return sqrt(variance);
}
