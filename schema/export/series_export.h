/* A job's raw series as CSV or as a NumPy file, a piece at a time. Both have the columns replica,
 * sweep (measured, from 1), and then the channels. The NumPy array is structured, by these names,
 * with every field a double. */
#pragma once

#include "engine/analysis/statistics/series/series.h"
#include "engine/measure/layout.h"
#include "schema/buffer.h"

enum series_format { SERIES_CSV, SERIES_NPY };

struct series_export {
    const struct series *series;
    const struct layout *layout; /* of its columns */
    enum series_format format;
    uint64_t interval;  /* of sweeps between its rows */
    uint64_t stride;    /* gives every so many rows */
    uint64_t rows_left; /* at most */

    /* These start as zeros. */
    bool started;
    size_t replica;
    uint64_t row;
};

/* Appends the next piece. It appends nothing once all has been given. */
bool series_export_next(struct series_export *export, struct buffer *out, struct error *error);
