#include "engine/analysis/statistics/series/bins.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

enum { BIN_TARGET = 1024 };

bool bins_cut(const struct series *series, struct bins *out, struct error *error)
{
    *out = (struct bins){.items = calloc(BIN_TARGET + series->replica_count, sizeof(struct bin)),
                         .length = series_length(series)};
    if (!out->items)
        return series_no_memory(error);
    for (size_t replica = 0; replica < series->replica_count; replica++) {
        const uint64_t length = series->lengths[replica];
        const uint64_t count = length ? MIN(length, MAX(1, length * BIN_TARGET / out->length)) : 0;
        for (uint64_t i = 0; i < count; i++) {
            uint64_t start = i * length / count, end = (i + 1) * length / count;
            out->items[out->count++] = (struct bin){replica, start, end - start};
        }
    }
    assert(out->count <= BIN_TARGET + series->replica_count);
    return true;
}

size_t bins_replica_end(const struct bins *bins, size_t first)
{
    assert(first < bins->count);
    size_t end = first;
    while (end < bins->count && bins->items[end].replica == bins->items[first].replica)
        end++;
    return end;
}

struct bin_sums bins_sum(const struct bin_sums *sums, size_t first, size_t end)
{
    struct bin_sums total = {0};
    for (size_t i = first; i < end; i++) {
        total.deviation += sums[i].deviation;
        total.square += sums[i].square;
        total.lag_1 += sums[i].lag_1;
        total.window += sums[i].window;
    }
    return total;
}

uint64_t bins_length(const struct bins *bins, size_t first, size_t end)
{
    uint64_t length = 0;
    for (size_t i = first; i < end; i++)
        length += bins->items[i].count;
    return length;
}

bool bins_walk(const struct series *series, const struct bins *bins, size_t first, size_t end,
               void (*on_segment)(void *context, const struct segment *segment), void *context,
               struct error *error)
{
    const size_t room = MIN(bins_length(bins, first, end), BINS_SEGMENT);
    double **columns = series_columns_create(series->column_count, room);
    bool ok = true;
    for (size_t next = first; ok && first < end; first = next) {
        const struct bin *bin = &bins->items[first];
        uint64_t stop = bin->start;
        for (; next < end && bins->items[next].replica == bin->replica; next++)
            stop += bins->items[next].count;
        for (uint64_t start = bin->start; ok && start < stop; start += room) {
            const struct segment segment = {bin->replica, start, MIN(room, stop - start), columns};
            ok = series->read(series->context, bin->replica, start, segment.count, columns, error);
            if (ok)
                on_segment(context, &segment);
        }
    }
    free(columns);
    return ok;
}

/* What all parts of a pass through the series share. Each part writes to its own bins alone. */
struct whole_pass {
    const struct series *series;
    const struct bins *bins;
    struct column_summary *const *columns;
    struct row_range parts[MAX_SERIES_PARTS];

    /* The first pass. */
    double *origins; /* each bin's first value in each column */
    struct extremes {
        struct extreme lowest, highest;
    } * extremes; /* of each column in each part */

    /* The second. */
    const size_t *windows;
    struct banded_column *banded;
};

/* A walk through one part, which hands each column the stretches in which segments and bins
 * overlap. */
struct pass {
    const struct whole_pass *whole;
    void (*add)(struct pass *pass, size_t column, const double *values, size_t count,
                uint64_t position);
    size_t bin;

    struct extremes *extremes;
    struct history {
        double *recent; /* the last W deviations, as a ring */
        double sum;
    } * histories;
    struct band_follower follower;
};

static void visit(void *context, const struct segment *segment)
{
    struct pass *pass = context;
    for (size_t done = 0; done < segment->count;) {
        assert(pass->bin < pass->whole->bins->count);
        const struct bin *bin = &pass->whole->bins->items[pass->bin];
        uint64_t position = segment->start + done, left = bin->start + bin->count - position;
        size_t count = MIN(segment->count - done, left);
        for (size_t column = 0; column < pass->whole->series->column_count; column++)
            pass->add(pass, column, segment->columns[column] + done, count, position);
        done += count;
        pass->bin += count == left;
    }
}

static bool walk_part(struct pass *pass, size_t part, struct error *error)
{
    const struct whole_pass *whole = pass->whole;
    for (uint64_t row = 0; row < whole->parts[part].first;)
        row += whole->bins->items[pass->bin++].count;
    return series_walk_range(whole->series, whole->parts[part], BINS_SEGMENT, visit, pass, error);
}

static void add_moments(struct pass *pass, size_t column, const double *values, size_t count,
                        uint64_t position)
{
    const struct bin *bin = &pass->whole->bins->items[pass->bin];
    struct column_summary *summary = pass->whole->columns[column];
    double *origin = &pass->whole->origins[column * pass->whole->bins->count + pass->bin];
    struct range range = summary->ranges[pass->bin];
    if (position == bin->start)
        *origin = range.low = range.high = values[0];
    struct bin_sums sums = summary->sums[pass->bin];
    struct extremes *extremes = &pass->extremes[column];
    for (size_t i = 0; i < count; i++) {
        double deviation = values[i] - *origin;
        sums.deviation += deviation;
        sums.square += deviation * deviation;
        range = (struct range){MIN(range.low, values[i]), MAX(range.high, values[i])};
        if (__builtin_expect(values[i] < extremes->lowest.value, 0))
            extremes->lowest = (struct extreme){values[i], bin->replica, position + i};
        if (__builtin_expect(values[i] > extremes->highest.value, 0))
            extremes->highest = (struct extreme){values[i], bin->replica, position + i};
    }
    summary->sums[pass->bin] = sums;
    summary->ranges[pass->bin] = range;
}

/* Turns sums about each bin's origin into sums about the mean. */
static void centre(const struct bins *bins, const double *origins, struct column_summary *summary)
{
    const double origin = origins[bins->count / 2];
    double total = 0;
    for (size_t i = 0; i < bins->count; i++)
        total += summary->sums[i].deviation + (origins[i] - origin) * (double)bins->items[i].count;
    summary->mean = origin + total / (double)bins->length;
    for (size_t i = 0; i < bins->count; i++) {
        struct bin_sums *sums = &summary->sums[i];
        double shift = origins[i] - summary->mean, count = (double)bins->items[i].count;
        sums->square += shift * (2 * sums->deviation + shift * count);
        sums->deviation += shift * count;
    }
    summary->variance = bins_sum(summary->sums, 0, bins->count).square / (double)bins->length;
}

static bool summarise_part(void *context, size_t part, struct error *error)
{
    const struct whole_pass *whole = context;
    const size_t count = whole->series->column_count;
    struct pass pass = {whole, add_moments, .extremes = whole->extremes + part * count};
    for (size_t column = 0; column < count; column++)
        pass.extremes[column] =
            (struct extremes){.lowest.value = INFINITY, .highest.value = -INFINITY};
    return walk_part(&pass, part, error);
}

bool bins_summarise(const struct series *series, const struct bins *bins,
                    struct column_summary *const *columns, struct error *error)
{
    const size_t room = MAX(bins->count, 1), count = series->column_count;
    struct whole_pass whole = {series, bins, columns,
                               .origins = calloc(MAX(count, 1) * room, sizeof(double))};
    const size_t parts = series_cut(series, MAX_SERIES_PARTS, whole.parts);
    whole.extremes = allocate(parts * count, sizeof *whole.extremes);
    bool ok = whole.origins != NULL;
    for (size_t column = 0; ok && column < count; column++) {
        *columns[column] = (struct column_summary){
            .lowest.value = INFINITY,
            .highest.value = -INFINITY,
            .sums = calloc(room, sizeof(struct bin_sums)),
            .ranges = calloc(room, sizeof(struct range)),
        };
        ok = columns[column]->sums && columns[column]->ranges;
    }
    ok = ok ? series_share(series, parts, summarise_part, &whole, error) : series_no_memory(error);
    for (size_t i = 0; ok && i < parts * count; i++) {
        struct column_summary *summary = columns[i % count];
        if (whole.extremes[i].lowest.value < summary->lowest.value)
            summary->lowest = whole.extremes[i].lowest;
        if (whole.extremes[i].highest.value > summary->highest.value)
            summary->highest = whole.extremes[i].highest;
    }
    for (size_t column = 0; ok && bins->count > 0 && column < count; column++)
        centre(bins, whole.origins + column * bins->count, columns[column]);
    free(whole.extremes);
    free(whole.origins);
    return ok;
}

static void add_lags(struct pass *pass, size_t column, const double *values, size_t count,
                     uint64_t position)
{
    const size_t window = pass->whole->windows[column];
    if (window == 0)
        return;
    struct history *history = &pass->histories[column];
    if (position == 0) {
        memset(history->recent, 0, window * sizeof(double));
        history->sum = 0;
    }
    const double mean = pass->whole->columns[column]->mean;
    struct bin_sums sums = pass->whole->columns[column]->sums[pass->bin];
    size_t oldest = position % window;
    double sum = history->sum, previous = history->recent[(oldest + window - 1) % window];
    for (size_t i = 0; i < count; i++) {
        double deviation = values[i] - mean;
        sums.lag_1 += deviation * previous;
        sums.window += deviation * sum;
        sum += deviation - history->recent[oldest];
        history->recent[oldest] = previous = deviation;
        oldest = oldest + 1 < window ? oldest + 1 : 0;
    }
    history->sum = sum;
    pass->whole->columns[column]->sums[pass->bin] = sums;
    if (column == pass->whole->banded->index)
        band_follower_add(&pass->follower, values, count, position, mean,
                          &pass->whole->banded->sums[pass->bin]);
}

static bool add_lags_of_part(void *context, size_t part, struct error *error)
{
    const struct whole_pass *whole = context;
    const size_t count = whole->series->column_count;
    struct pass pass = {whole, add_lags, .histories = allocate(count, sizeof(struct history))};
    bool ok = band_follower_create(&whole->banded->bands, &pass.follower);
    for (size_t column = 0; ok && column < count; column++) {
        pass.histories[column].recent = calloc(MAX(whole->windows[column], 1), sizeof(double));
        ok = pass.histories[column].recent != NULL;
    }
    ok = ok ? walk_part(&pass, part, error) : series_no_memory(error);
    for (size_t column = 0; column < count; column++)
        free(pass.histories[column].recent);
    free(pass.histories);
    free(pass.follower.totals);
    return ok;
}

bool bins_add_lags(const struct series *series, const struct bins *bins,
                   struct column_summary *const *columns, const size_t *windows,
                   struct banded_column *banded, struct error *error)
{
    struct whole_pass whole = {series, bins, columns, .windows = windows, .banded = banded};
    size_t widest = 0;
    for (size_t column = 0; column < series->column_count; column++)
        widest = MAX(widest, windows[column]);
    const size_t parts = series_cut(series, series_most_parts(widest), whole.parts);
    banded->sums = calloc(MAX(bins->count, 1), sizeof *banded->sums);
    return banded->sums ? series_share(series, parts, add_lags_of_part, &whole, error)
                        : series_no_memory(error);
}
