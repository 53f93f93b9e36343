#include "engine/analysis/study/scaling/asymptotic.h"

#include <stdlib.h>

#include "engine/analysis/study/scaling/crossover.h"
#include "engine/base/memory.h"

/* The POOR_LEVEL of a fit with corrections. Data that the model describes fall below it less than
 * once in a thousand times. */
#define POOR_CORRECTED_LEVEL 3e-4

/* Data with ordinary corrections rarely make slow ones this likely. */
#define SURELY_SLOW 0.9

/* An extrapolation that moves the power by more than this rests mostly on the priors. */
#define FAR_EXTRAPOLATION 0.08

double background_exponent(double power)
{
    /* What decays has no constant background, and 2 adds nothing to the other terms. */
    return power < -0.25 ? 2 : fmax(power, 0.25);
}

/* The fits count equally. */
static struct estimate average_of(const struct corrected_fit *fits, size_t fit_count)
{
    struct hypothesis *all = allocate(fit_count * MAX_HYPOTHESES, sizeof *all);
    size_t count = 0;
    for (const struct corrected_fit *fit = fits; fit < fits + fit_count; fit++)
        for (size_t i = 0; i < fit->count; i++)
            all[count++] = (struct hypothesis){fit->hypotheses[i].probability / (double)fit_count,
                                               fit->hypotheses[i].estimate};
    const struct estimate average = mixture_estimate(all, count);
    free(all);
    return average;
}

/* The slope of the first series between its two largest sizes. */
static struct estimate last_slope(const struct scaling_data *data)
{
    const struct scaling_point *last = data->points, *before = NULL,
                               *end = data->points + data->count;
    for (const struct scaling_point *point = data->points; point < end; point++)
        last = point->size > last->size ? point : last;
    for (const struct scaling_point *point = data->points; point < end; point++)
        before =
            point->size < last->size && (!before || point->size > before->size) ? point : before;
    if (!before)
        return NO_ESTIMATE;
    const double span = log(last->size / before->size);
    return (struct estimate){(last->value[0] - before->value[0]) / span,
                             sqrt(last->covariance[0][0] + before->covariance[0][0]) / span};
}

/* Widens the error of an estimate that fits poorly. */
static void check_quality(const struct corrected_fit *fit, struct asymptotic *power,
                          struct doubts *doubts)
{
    if (chi2_level(fit->chi2, fit->dof) < POOR_CORRECTED_LEVEL) {
        power->error *= sqrt(fit->chi2 / (double)fit->dof);
        doubt_add(
            doubts, WARNING_CORRECTIONS_TO_SCALING,
            "no power law with corrections describes these sizes (chi2 = %.1f for %zu degrees "
            "of freedom), so the asymptotic error was widened, and may still be too small; "
            "check the points' errors, and leave out the smallest sizes",
            fit->chi2, fit->dof);
    }
}

/* The fit is that of the power's own data. */
static void check_settled(const struct corrected_fit *fit, const struct asymptotic *power,
                          struct doubts *doubts)
{
    const struct estimate slope = last_slope(&power->data);
    const struct doubt chance = {.kind = DOUBT_CHANCE};
    const double largest = scaling_data_largest(&power->data), size = size_that_sways(&power->data);
    const double rest = fabs(slope.value - power->value) - 2 * slope.error;
    if (fit->slow_share > SURELY_SLOW || rest > FAR_EXTRAPOLATION)
        doubt_add(doubts, WARNING_CORRECTIONS_TO_SCALING,
                  "corrections to scaling are still large at the largest sizes, or fade as slowly "
                  "as a logarithm, so the asymptotic error may be too small; only larger sizes can "
                  "settle it");
    if (fit->slow_share > SURELY_SLOW || rest > fmax(FAR_EXTRAPOLATION, 2 * power->error))
        warn_of_crossover(doubts, chance, largest,
                          "the exponent has not settled, since its corrections are still large at "
                          "the largest sizes");
    if (!isnan(size))
        warn_of_crossover(doubts, chance, largest,
                          "the exponent moves by more than its error allows if L = %g is left out",
                          size);
}

struct asymptotic asymptotic_power(const struct scaling_data *versions, size_t count,
                                   struct doubts *doubts)
{
    struct corrected_fit *fits = allocate(count, sizeof *fits);
    size_t usable = 0, best = 0, middle = count;
    double statistical = 0;
    for (size_t i = 0; i < count; i++) {
        if (versions[i].count == 0 || isnan(last_slope(&versions[i]).value))
            continue;
        corrections_fit(&versions[i], &fits[usable]);
        if (fits[usable].count == 0)
            continue;
        best = fits[usable].chi2 <= fits[best].chi2 ? usable : best;
        middle = i == count / 2 ? usable : middle;
        statistical += fits[usable++].statistical_error;
    }
    struct asymptotic out = NO_ASYMPTOTIC;
    if (usable > 0) {
        const struct estimate average = average_of(fits, usable);
        out.value = average.value;
        out.error = average.error;
        out.data = versions[count / 2];
        out.statistical_error = fmin(statistical / (double)usable, out.error);
        check_quality(&fits[best], &out, doubts);
        if (doubts && middle < count)
            check_settled(&fits[middle], &out, doubts);
    }
    free(fits);
    return out;
}

static struct scaling_data data_of_points(const struct fit_point *points, size_t count)
{
    struct scaling_data data = {.series_count = 1, .series = {{.has_power = true, .unit = 1}}};
    const struct fit_point *smallest = NULL, *largest = NULL;
    for (const struct fit_point *point = points; point < points + count; point++) {
        if (!(point->value > 0))
            continue;
        const struct resampled logarithm = {
            .estimate = {log(point->value), point->error / point->value}};
        scaling_data_add(&data, point->size, &logarithm, NULL);
        smallest = smallest && smallest->size < point->size ? smallest : point;
        largest = largest && largest->size > point->size ? largest : point;
    }
    if (smallest && largest)
        data.series->background = background_exponent((log(largest->value) - log(smallest->value)) /
                                                      log(largest->size / smallest->size));
    return data;
}

struct asymptotic asymptotic_of_lists(const struct point_list *versions, size_t count,
                                      struct doubts *doubts)
{
    struct scaling_data *data = allocate(count, sizeof *data);
    for (size_t i = 0; i < count; i++)
        data[i] = data_of_points(versions[i].items, versions[i].count);
    const struct asymptotic power = asymptotic_power(data, count, doubts);
    free(data);
    return power;
}

struct asymptotic asymptotic_of_points(const struct fit_point *points, size_t count,
                                       struct doubts *doubts)
{
    const struct scaling_data data = data_of_points(points, count);
    return asymptotic_power(&data, 1, doubts);
}
