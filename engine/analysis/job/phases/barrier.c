#include "engine/analysis/job/phases/barrier.h"

#include <stdlib.h>

#include "engine/base/memory.h"

enum { PLACES = 256, KERNEL_WIDTHS = 9 };

/* Stands for the density where no sample is near. */
#define NOTHING 1e-200

struct smoother {
    const struct distribution *distribution;
    double bandwidth;
    double *factors; /* on each bin's mass */
};

/* The logarithm of the density without one part. A Gaussian kernel of width b lowers a peak by a
 * term in b^2, which cancels between the widths b and sqrt(2) b. */
static double log_density(const struct smoother *smoother, double energy, size_t part)
{
    const struct distribution *distribution = smoother->distribution;
    double narrow = NOTHING, wide = NOTHING;
    for (size_t i = 0; i < distribution->count; i++) {
        const double distance = (bin_energy(&distribution->bins[i]) - energy) / smoother->bandwidth;
        if (fabs(distance) > KERNEL_WIDTHS)
            continue;
        const double kernel = exp(-distance * distance / 4),
                     mass = smoother->factors[i] * bin_mass_without(&distribution->bins[i], part);
        narrow += mass * kernel * kernel;
        wide += mass * kernel;
    }
    return 2 * log(narrow) - log(wide);
}

struct dip {
    size_t left, bottom, right;
};

static double depth_of(struct dip dip, const double heights[3])
{
    const double share = (double)(dip.bottom - dip.left) / (double)(dip.right - dip.left);
    return (1 - share) * heights[0] + share * heights[2] - heights[1];
}

/* The place that lies deepest below the concave hull, with the two on which the hull
 * rests there. */
static struct dip deepest_dip(const double *heights)
{
    struct dip deepest = {0, 0, 1};
    double depth = 0;
    for (size_t left = 0, right; left + 1 < PLACES; left = right) {
        right = left + 1;
        for (size_t next = right + 1; next < PLACES; next++)
            if ((heights[next] - heights[left]) * (double)(right - left) >
                (heights[right] - heights[left]) * (double)(next - left))
                right = next;
        for (struct dip dip = {left, left + 1, right}; dip.bottom < right; dip.bottom++) {
            const double own =
                depth_of(dip, (double[]){heights[left], heights[dip.bottom], heights[right]});
            deepest = own > depth ? dip : deepest;
            depth = fmax(own, depth);
        }
    }
    return deepest;
}

struct estimate barrier_between(const struct distribution *distribution, double beta, double low,
                                double high, double bandwidth)
{
    struct smoother smoother = {distribution, bandwidth,
                                allocate(distribution->count, sizeof(double))};
    double largest = -INFINITY;
    for (size_t i = 0; i < distribution->count; i++)
        largest = fmax(largest, bin_log_factor(distribution, &distribution->bins[i], beta));
    for (size_t i = 0; i < distribution->count; i++)
        smoother.factors[i] =
            exp(bin_log_factor(distribution, &distribution->bins[i], beta) - largest);

    const double step = (high - low) / (PLACES - 1);
    double heights[PLACES], depths[RESAMPLES + 1];
    for (size_t place = 0; place < PLACES; place++)
        heights[place] = log_density(&smoother, low + step * (double)place, RESAMPLES);
    /* The places stay fixed: a jackknife cannot follow an extremum that jumps. */
    const struct dip dip = deepest_dip(heights);
    const size_t places[] = {dip.left, dip.bottom, dip.right};
    for (size_t part = 0; part <= RESAMPLES; part++) {
        for (size_t i = 0; i < LENGTH(places); i++)
            heights[i] = log_density(&smoother, low + step * (double)places[i], part);
        depths[part] = depth_of(dip, heights);
    }
    free(smoother.factors);
    return (struct estimate){depths[RESAMPLES], jackknife_error(depths, RESAMPLES)};
}
