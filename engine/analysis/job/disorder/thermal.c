#include "engine/analysis/job/disorder/thermal.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

struct thermal thermal_create(const struct layout *layout, const struct observable *observables,
                              size_t count)
{
    const size_t extras = layout->extra_channels;
    struct thermal thermal = {extras, count, observables, THERMAL_EXTRAS + 2 * extras,
                              .scratch = blocks_create(extras, STRETCHES + 1)};
    for (size_t i = 0; i < count; i++)
        thermal.width += observables[i].quantity->is_thermal_variance;
    thermal.stretches = allocate(STRETCHES * thermal.width, sizeof(double));
    return thermal;
}

void thermal_release(struct thermal *thermal)
{
    free(thermal->stretches);
    blocks_release(&thermal->scratch);
}

void thermal_row_of(const struct thermal *thermal, const struct system *system,
                    const struct moments *moments, const double *slopes, double *row)
{
    const double count = (double)moments->count;
    memcpy(row + THERMAL_MEANS, moments->mean, sizeof moments->mean);
    for (int pair = 0; pair < SPIN_FIELDS * SPIN_FIELDS; pair++)
        row[THERMAL_COVARIANCES + pair] =
            moments->energy_scatter[pair / SPIN_FIELDS][pair % SPIN_FIELDS] / count;
    for (int i = 0; i < MOMENT_BONDS; i++)
        row[THERMAL_SLOPES + i] = slopes ? slopes[i] : 0;
    double *next = row + THERMAL_EXTRAS;
    for (size_t i = 0; i < thermal->extras; i++) {
        *next++ = moments->extra[i].mean;
        *next++ = moments->extra[i].scatter / count;
    }
    for (size_t i = 0; i < thermal->observable_count; i++)
        if (thermal->observables[i].quantity->is_thermal_variance)
            *next++ = observable_value(&thermal->observables[i], moments, NULL, system);
}

void thermal_values(const struct thermal *thermal, const struct system *system, const double *row,
                    double *values)
{
    struct moments *moments = blocks_at(&thermal->scratch, STRETCHES);
    moments->count = 1;
    memcpy(moments->mean, row + THERMAL_MEANS, sizeof moments->mean);
    memcpy(moments->energy_scatter, row + THERMAL_COVARIANCES, sizeof moments->energy_scatter);
    const double *next = row + THERMAL_EXTRAS;
    for (size_t i = 0; i < thermal->extras; i++, next += 2)
        moments->extra[i] = (struct spread){next[0], next[1]};
    for (size_t i = 0; i < thermal->observable_count; i++) {
        const struct observable *observable = &thermal->observables[i];
        values[i] = observable->quantity->is_thermal_variance
                        ? *next++
                        : observable_value(observable, moments, row + THERMAL_SLOPES, system);
    }
}

void thermal_load(struct thermal *thermal, const struct system *system,
                  const struct statistics *statistics)
{
    const struct blocks *stretches = &thermal->scratch;
    memset(stretches->bytes, 0, STRETCHES * moments_size(thermal->extras));
    /* A last block that is not full may be very short, so it joins the last quarter. */
    const size_t used = statistics_blocks_used(statistics),
                 full = statistics->count / blocks_at(&statistics->blocks, 0)->count;
    for (size_t block = 0; block < used; block++)
        moments_merge(
            blocks_at(stretches, FIRST_QUARTER + MIN(block * QUARTERS / full, QUARTERS - 1)),
            blocks_at(&statistics->blocks, block), thermal->extras);
    for (size_t stretch = STRETCHES; stretch-- > 0;) {
        const struct moments *moments = blocks_at(stretches, stretch);
        thermal->lengths[stretch] = (double)moments->count;
        thermal_row_of(thermal, system, moments, NULL, thermal_stretch(thermal, stretch));
        if (stretch != WHOLE_RUN)
            moments_merge(blocks_at(stretches, (stretch - 1) / 2), moments, thermal->extras);
    }
}

/* Over `count` neighbouring stretches, each weighted by its length n_i. With n the sum of these,
 * its bias is (count a + b (the sum of 1 / n_i)) / n. */
static double mean_over(const struct thermal *thermal, size_t first, size_t count, size_t entry)
{
    double sum = 0, length = 0;
    for (size_t stretch = first; stretch < first + count; stretch++) {
        sum += thermal->lengths[stretch] * thermal_stretch(thermal, stretch)[entry];
        length += thermal->lengths[stretch];
    }
    return sum / length;
}

/* That sum of 1 / n_i. */
static double second_order(const struct thermal *thermal, size_t first, size_t count)
{
    double sum = 0;
    for (size_t stretch = first; stretch < first + count; stretch++)
        sum += 1 / thermal->lengths[stretch];
    return sum;
}

void thermal_extrapolate(const struct thermal *thermal, double *row, double *last)
{
    const bool can_extrapolate = thermal->lengths[WHOLE_RUN] >= QUARTERS;
    /* Both 2 whole - halves and 2 halves - quarters are free of the first term. They keep these
     * multiples of the second, which for equal quarters are as 1 to 4. */
    const double of_halves = second_order(thermal, FIRST_HALF_RUN, 2);
    const double kept_by_long = 2 * second_order(thermal, WHOLE_RUN, 1) - of_halves,
                 kept_by_short = 2 * of_halves - second_order(thermal, FIRST_QUARTER, QUARTERS);
    for (size_t i = 0; i < thermal->width; i++) {
        double value = thermal_stretch(thermal, WHOLE_RUN)[i], step = 0;
        if (can_extrapolate) {
            const double halves = mean_over(thermal, FIRST_HALF_RUN, 2, i),
                         quarters = mean_over(thermal, FIRST_QUARTER, QUARTERS, i);
            value = 2 * value - halves;
            step =
                (value - (2 * halves - quarters)) * kept_by_long / (kept_by_short - kept_by_long);
        }
        row[i] = value + step;
        if (last)
            last[i] = step;
    }
}

void thermal_extrapolate_half(const struct thermal *thermal, size_t half, double *row)
{
    for (size_t i = 0; i < thermal->width; i++)
        row[i] = 2 * thermal_stretch(thermal, half)[i] - mean_over(thermal, 2 * half + 1, 2, i);
}
