#include "engine/analysis/job/disorder/blocked_times.h"

#include <assert.h>
#include <stdlib.h>

#include "engine/base/memory.h"

enum { LEAST_BLOCKS = 4 }; /* in a realization, for a level to count */

/* Lags count in full up to a block's length, and fade out by twice that. */
#define WINDOW_IN_BLOCKS 1.5

struct blocked_times blocked_times_create(const struct run *run)
{
    struct blocked_times times = {
        run, .tracks = allocate(1 + run->observable_count, sizeof *times.tracks)};
    const struct observable leading = observable_of("energy", leading_field(run->system));
    times.tracks[times.column_count++] = blocking_track_of(&leading, run->system);
    for (size_t i = 0; i < run->observable_count; i++)
        if (run->observables[i].has_series)
            times.tracks[times.column_count++] =
                blocking_track_of(&run->observables[i], run->system);
    for (uint64_t longest = realizations_longest(&run->realizations); longest >= LEAST_BLOCKS;
         longest /= 2)
        times.level_count++;
    const size_t width = 2 * times.column_count * times.level_count;
    times.variances = grouped_create(width, realizations_begun(&run->realizations), SOME_GROUPS);
    times.row = allocate(width, sizeof *times.row);
    return times;
}

void blocked_times_release(struct blocked_times *times)
{
    free(times->tracks);
    free(times->row);
    grouped_release(&times->variances);
}

/* A realization that is still too short for a level adds nothing to either side of its ratio. */
void blocked_times_add(struct blocked_times *times, const struct statistics *statistics)
{
    const struct blocking *blocking = &statistics->blocking;
    double *next = times->row;
    for (size_t column = 0; column < times->column_count; column++) {
        const size_t track = blocking_find(blocking, times->tracks[column]);
        for (unsigned level = 0; level < times->level_count; level++) {
            struct blocked_variances variances = {0};
            if (track < blocking->count && statistics->count >> level >= LEAST_BLOCKS)
                variances = blocking_variances(blocking, statistics->count, track, level);
            *next++ = variances.single;
            *next++ = variances.summed;
        }
    }
    grouped_add(&times->variances, times->row);
}

/* tau_int = (the autocovariance, summed over the window's lags of both signs) / (2 variance) */
static double tau_at(const struct blocked_times *times, const double *means, size_t column,
                     size_t level)
{
    const double *pair = means + 2 * (column * times->level_count + level);
    return level < times->level_count && pair[0] > 0 && pair[1] > 0 ? pair[1] / (2 * pair[0]) : NAN;
}

static double window_at(size_t level)
{
    return ldexp(WINDOW_IN_BLOCKS, (int)level);
}

struct windows {
    const struct blocked_times *times;
    size_t *levels; /* for each column; the number of levels where no window closes */
};

static void evaluate(void *context, const double *means, double count, double *values)
{
    (void)count;
    const struct windows *windows = context;
    for (size_t column = 0; column < windows->times->column_count; column++)
        values[column] = tau_at(windows->times, means, column, windows->levels[column]);
}

/* tau_int and C_H rise and fall together, so the error is that of both at once. */
static void add_li_sokal_ratio(const struct run *run, const struct resampled *tau,
                               struct results *results)
{
    const struct readings readings = results_readings(run, results);
    const struct resampled *heat = readings_find(&readings, leading_heat_name(run->system));
    assert(heat);
    const double ratio = results->summary.time_unit * tau->estimate.value / heat->estimate.value;
    struct resampled change =
        resampled_sum((const struct resampled *[]){tau, heat},
                      (double[]){ratio / tau->estimate.value, -ratio / heat->estimate.value}, 2);
    change.estimate.value = ratio;
    results->values[observables_find(run->observables, results->count, "li_sokal_ratio")] =
        isfinite(ratio) ? change : NO_RESAMPLED;
}

double blocked_times_report(const struct blocked_times *times, struct results *results)
{
    const struct run *run = times->run;
    struct windows windows = {times, allocate(times->column_count, sizeof(size_t))};
    struct resampled *taus = allocate(times->column_count, sizeof *taus);
    double *means = times->row, longest = times->level_count > 0 ? 0 : INFINITY;
    grouped_means(&times->variances, means);
    for (size_t column = 0; column < times->column_count && times->level_count > 0; column++) {
        size_t level = 0;
        while (level < times->level_count &&
               !(window_at(level) >= run->window_factor * tau_at(times, means, column, level)))
            level++;
        windows.levels[column] = level;
        if (means[2 * column * times->level_count] > 0)
            longest = fmax(longest, level < times->level_count ? tau_at(times, means, column, level)
                                                               : INFINITY);
    }
    grouped_estimate(&times->variances,
                     (struct grouped_function){times->column_count, evaluate, &windows}, taus);
    for (size_t column = 0, i = 0; column < times->column_count; column++) {
        while (column > 0 && !run->observables[i].has_series)
            i++;
        const struct estimate tau = taus[column].estimate;
        const size_t window = isnan(tau.value) ? 0 : (size_t)window_at(windows.levels[column]);
        *(column > 0 ? &results->times[i++].tau_int : &results->summary.tau_int) =
            tau_int_in_sweeps((struct tau_int){tau, window, .envelope = tau.value},
                              results->summary.time_unit);
    }
    add_li_sokal_ratio(run, &taus[0], results);
    free(taus);
    free(windows.levels);
    return longest;
}
