#include "engine/analysis/statistics/series/slow_mode.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

const struct slow_mode_outcome slow_mode_outcomes[SLOW_MODE_STATUS_COUNT] = {
    [SLOW_MODE_UNMEASURED] = {"unmeasured", "it needs the stored series of an unweighted chain, at "
                                            "this temperature and without disorder"},
    [SLOW_MODE_FOUND] = {"found", NULL},
    [SLOW_MODE_CONSTANT] = {"constant", "the observables do not vary, so nothing decays"},
    [SLOW_MODE_SHORT_RUN] =
        {"short_run", "the stored series covers under 1000 decay times; run longer, and raise "
                      "keep_series if it holds only part of the run"},
    [SLOW_MODE_IN_NOISE] =
        {"in_noise", "the correlations sink into their noise before a decay can be read, as "
                     "they do when the chain forgets within about a sweep, or hardly ever changes"},
    [SLOW_MODE_NO_PLATEAU] =
        {"no_plateau", "the decay time keeps changing with the lag, so the stored observables "
                       "do not isolate the slowest mode"},
};

/* Follows one combination through a stretch of the series. */
struct follower {
    const struct ladder *ladder;
    size_t terms;
    const struct combination *combination;
    struct rung_sums *sums;

    /* The latest values, which always include the last `reach` of this replica and fold. */
    double *values;
    size_t held, reach, room;
};

static void add_products(struct follower *follower, size_t count)
{
    const struct ladder *ladder = follower->ladder;
    const double *y = follower->values;
    for (size_t rung = 0; rung < ladder->count; rung++) {
        const size_t lag = ladder->lags[rung], far_lag = lag + ladder->step;
        double near = 0, far = 0;
        for (size_t s = MAX(follower->held, far_lag); s < follower->held + count; s++) {
            near += y[s] * y[s - lag];
            far += y[s] * y[s - far_lag];
        }
        follower->sums->near[rung] += near;
        follower->sums->far[rung] += far;
    }
}

static void follow(void *context, const struct segment *segment)
{
    struct follower *follower = context;
    if (segment->start == 0)
        follower->held = 0;
    if (follower->held + segment->count > follower->room) {
        memmove(follower->values, follower->values + follower->held - follower->reach,
                follower->reach * sizeof(double));
        follower->held = follower->reach;
    }
    double *y = follower->values + follower->held;
    for (size_t row = 0; row < segment->count; row++)
        y[row] = -follower->combination->mean;
    for (size_t i = 0; i < follower->terms; i++) {
        const double weight = follower->combination->weights[i];
        for (size_t row = 0; row < segment->count; row++)
            y[row] += weight * segment->columns[i][row];
    }
    add_products(follower, segment->count);
    follower->held += segment->count;
}

static size_t first_group_of(size_t fold, size_t group_count)
{
    return fold * group_count / FOLDS;
}

struct group_work {
    const struct series *series;
    const struct bins *bins;
    size_t group_count;
    const struct slowest *slowest;
    const struct ladder *ladder;
    struct rung_sums *groups;
};

static bool sum_groups_of_fold(void *context, size_t fold, struct error *error)
{
    const struct group_work *work = context;
    const size_t count = work->group_count,
                 reach = work->ladder->lags[work->ladder->count - 1] + work->ladder->step;
    struct follower follower = {work->ladder, work->series->column_count,
                                &work->slowest->without[fold], .reach = reach,
                                .room = 2 * reach + BINS_SEGMENT};
    follower.values = calloc(follower.room, sizeof(double));
    bool ok = follower.values || series_no_memory(error);
    for (size_t group = first_group_of(fold, count); ok && group < first_group_of(fold + 1, count);
         group++) {
        follower.sums = &work->groups[group];
        ok = bins_walk(work->series, work->bins, bins_group_start(work->bins, group, count),
                       bins_group_start(work->bins, group + 1, count), follow, &follower, error);
    }
    free(follower.values);
    return ok;
}

static bool covers(const struct bins *bins, double tau)
{
    return tau > 0 && (double)bins->length >= TAUS_FOR_SLOW_MODE * fmax(tau, 1);
}

bool slow_mode_find(const struct series *series, const struct bins *bins, size_t group_count,
                    double tau_int, struct slow_mode *out, double *left_out, struct error *error)
{
    *out = (struct slow_mode){.status = SLOW_MODE_SHORT_RUN};
    if (!covers(bins, tau_int))
        return true;
    size_t starts[FOLDS + 1];
    for (size_t fold = 0; fold <= FOLDS; fold++)
        starts[fold] = bins_group_start(bins, first_group_of(fold, group_count), group_count);
    struct slowest slowest;
    if (!slowest_find(series, bins, starts, MAX((size_t)lround(tau_int / 2), 1), &slowest, error))
        return false;
    if (!covers(bins, slowest.rough_tau)) {
        out->status = isnan(slowest.rough_tau) ? SLOW_MODE_IN_NOISE : SLOW_MODE_SHORT_RUN;
        return true;
    }
    memcpy(out->shares, slowest.shares, sizeof out->shares);
    memcpy(out->correlations, slowest.correlations, sizeof out->correlations);

    static const enum slow_mode_status statuses[] = {[PLATEAU_FOUND] = SLOW_MODE_FOUND,
                                                     [PLATEAU_IN_NOISE] = SLOW_MODE_IN_NOISE,
                                                     [PLATEAU_NOT_REACHED] = SLOW_MODE_NO_PLATEAU};
    const struct ladder ladder = ladder_for(slowest.rough_tau);
    struct rung_sums *groups = allocate(group_count, sizeof *groups);
    struct group_work work = {series, bins, group_count, &slowest, &ladder, groups};
    const bool ok = series_share(series, FOLDS, sum_groups_of_fold, &work, error);
    if (ok)
        out->status = statuses[plateau_find(&ladder, groups, group_count, &out->plateau, left_out)];
    free(groups);
    return ok;
}
