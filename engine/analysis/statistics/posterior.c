#include "engine/analysis/statistics/posterior.h"

#include <string.h>

#include "engine/base/root.h"

/* A Gaussian's share beyond two standard deviations on one side. */
#define TWO_SIGMA_TAIL 0.02275

/* Hypotheses that are less likely than this move no quantile, and are passed over for speed. */
#define LEAST_PROBABILITY 1e-10

enum { FIRST_POINTS = 40 }; /* of a grid, before it is refined */

double mixture_normalise(struct hypothesis *hypotheses, size_t count)
{
    double best = -INFINITY, total = 0;
    for (size_t i = 0; i < count; i++)
        best = fmax(best, hypotheses[i].probability);
    for (size_t i = 0; i < count; i++)
        total += hypotheses[i].probability = exp(hypotheses[i].probability - best);
    for (size_t i = 0; i < count; i++)
        hypotheses[i].probability /= total;
    return best + log(total);
}

struct quantile_search {
    const struct hypothesis *hypotheses;
    size_t count;
    double share;
};

static bool is_below_quantile(const void *context, double value)
{
    const struct quantile_search *search = context;
    double share = 0;
    for (size_t i = 0; i < search->count; i++) {
        const struct hypothesis *each = &search->hypotheses[i];
        if (each->probability > LEAST_PROBABILITY)
            share += each->probability *
                     erfc((each->estimate.value - value) / (M_SQRT2 * each->estimate.error)) / 2;
    }
    return share < search->share;
}

static double mixture_quantile(const struct hypothesis *hypotheses, size_t count, double share)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        const struct estimate each = hypotheses[i].estimate;
        low = fmin(low, each.value - 3 * each.error);
        high = fmax(high, each.value + 3 * each.error);
    }
    return root_find(low, high, is_below_quantile,
                     &(struct quantile_search){hypotheses, count, share});
}

struct estimate mixture_estimate(const struct hypothesis *hypotheses, size_t count)
{
    const double low = mixture_quantile(hypotheses, count, TWO_SIGMA_TAIL),
                 high = mixture_quantile(hypotheses, count, 1 - TWO_SIGMA_TAIL);
    return (struct estimate){mixture_quantile(hypotheses, count, 0.5), (high - low) / 4};
}

static void insert(struct posterior *posterior, size_t index, double place, double log_density)
{
    const size_t bytes = (posterior->count++ - index) * sizeof(double);
    memmove(posterior->places + index + 1, posterior->places + index, bytes);
    memmove(posterior->log_densities + index + 1, posterior->log_densities + index, bytes);
    posterior->places[index] = place;
    posterior->log_densities[index] = isnan(log_density) ? -INFINITY : log_density;
}

/* The interval, named by its upper end, that may hold the most probability. Wide ones count for a
 * little more, so that the tails are resolved too. */
static size_t interval_to_split(const struct posterior *posterior)
{
    size_t best = 1;
    double most = -INFINITY;
    for (size_t i = 1; i < posterior->count; i++) {
        const double bound = fmax(posterior->log_densities[i - 1], posterior->log_densities[i]) +
                             1.5 * log(posterior->places[i] - posterior->places[i - 1]);
        best = bound > most ? i : best;
        most = fmax(most, bound);
    }
    return best;
}

/* An even grid, with `extra` in it unless that is NAN, and then refined. Returns the highest log
 * density that it has met. */
static double lay_grid(struct posterior *posterior, double low, double high, double extra,
                       log_density_function *log_density, const void *context)
{
    posterior->count = 0;
    for (size_t i = 0; i < FIRST_POINTS; i++) {
        const double place = fmin(low + (high - low) * (double)i / (FIRST_POINTS - 1), high);
        if (i > 0 && posterior->places[posterior->count - 1] < extra && extra < place)
            insert(posterior, posterior->count, extra, log_density(context, extra));
        insert(posterior, posterior->count, place, log_density(context, place));
    }
    while (posterior->count < POSTERIOR_POINTS) {
        const size_t index = interval_to_split(posterior);
        const double place = (posterior->places[index - 1] + posterior->places[index]) / 2;
        insert(posterior, index, place, log_density(context, place));
    }
    double highest = -INFINITY;
    for (size_t i = 0; i < posterior->count; i++)
        highest = fmax(highest, posterior->log_densities[i]);
    return highest;
}

void posterior_create(struct posterior *posterior, double low, double high, double hint,
                      log_density_function *log_density, const void *context)
{
    const double highest = lay_grid(posterior, low, high, hint, log_density, context);
    const double *logs = posterior->log_densities;
    double total = posterior->shares_below[0] = 0;
    for (size_t i = 1; i < posterior->count; i++) {
        /* The integral of a density whose logarithm is linear across the interval. */
        const double top = fmax(logs[i - 1], logs[i]), fall = top - fmin(logs[i - 1], logs[i]);
        const double mean =
            !(top > -INFINITY) ? 0 : exp(top - highest) * (fall > 1e-6 ? -expm1(-fall) / fall : 1);
        total += mean * (posterior->places[i] - posterior->places[i - 1]);
        posterior->shares_below[i] = total;
    }
    for (size_t i = 0; i < posterior->count; i++)
        posterior->shares_below[i] /= total;
    posterior->count = total > 0 ? posterior->count : 0;
}

double posterior_quantile(const struct posterior *posterior, double share)
{
    const double *below = posterior->shares_below, *places = posterior->places;
    for (size_t i = 1; i < posterior->count; i++)
        if (below[i] >= share)
            return places[i - 1] +
                   (places[i] - places[i - 1]) * (share - below[i - 1]) / (below[i] - below[i - 1]);
    return NAN;
}

struct estimate posterior_estimate(const struct posterior *posterior)
{
    const double low = posterior_quantile(posterior, TWO_SIGMA_TAIL),
                 median = posterior_quantile(posterior, 0.5),
                 high = posterior_quantile(posterior, 1 - TWO_SIGMA_TAIL);
    return (struct estimate){median, fmax(high - median, median - low) / 2};
}
