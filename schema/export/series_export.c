#include "schema/export/series_export.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/binary/envelope.h"

enum { PIECE_ROWS = 1024, NPY_ALIGNMENT = 64 };

static void add_names(const struct series_export *export, const char *before, const char *after,
                      const char *between, struct buffer *out)
{
    buffer_printf(out, "%sreplica%s%s%ssweep%s", before, after, between, before, after);
    for (int channel = 0; channel < CHANNEL_COUNT; channel++)
        if (export->channels >> channel & 1)
            buffer_printf(out, "%s%s%s%s", between, before, channel_names[channel], after);
}

/* Version 1.0 of the format: a signature, the header's length, and a Python dictionary. */
static void add_npy_header(const struct series_export *export, struct buffer *out)
{
    static const char signature[] = "\x93NUMPY\x01\x00..";
    uint64_t rows = 0;
    for (size_t replica = 0; replica < export->series->replica_count; replica++)
        rows += (export->series->lengths[replica] + export->stride - 1) / export->stride;
    const size_t start = out->size, prefix = sizeof signature - 1;
    buffer_append(out, signature, prefix);
    buffer_add(out, "{'descr': [");
    add_names(export, "('", "', '<f8')", ", ", out);
    buffer_printf(out, "], 'fortran_order': False, 'shape': (%" PRIu64 ",), }",
                  MIN(rows, export->rows_left));
    buffer_printf(out, "%*s\n", (int)(NPY_ALIGNMENT - 1 - (out->size - start) % NPY_ALIGNMENT), "");
    const size_t length = out->size - start - prefix;
    out->bytes[start + prefix - 2] = (char)(length & 0xff);
    out->bytes[start + prefix - 1] = (char)(length >> 8);
}

static void add_row(enum series_format format, const double *values, size_t count,
                    struct buffer *out)
{
    for (size_t i = 0; i < count; i++) {
        if (format == SERIES_NPY) {
            put_double(out, values[i]);
        } else {
            buffer_add_number(out, values[i]);
            buffer_add(out, i + 1 < count ? "," : "\n");
        }
    }
}

bool series_export_next(struct series_export *export, struct buffer *out, struct error *error)
{
    const struct series *series = export->series;
    if (!export->started && export->format == SERIES_NPY) {
        add_npy_header(export, out);
    } else if (!export->started) {
        add_names(export, "", "", ",", out);
        buffer_add(out, "\n");
    }
    export->started = true;
    for (;
         export->replica < series->replica_count && export->row >= series->lengths[export->replica];
         export->replica++)
        export->row = 0;
    if (export->replica == series->replica_count || export->rows_left == 0)
        return true;

    const size_t count = MIN(PIECE_ROWS, series->lengths[export->replica] - export->row);
    double *values = allocate(series->column_count * count, sizeof *values),
           *columns[CHANNEL_COUNT];
    for (size_t i = 0; i < series->column_count; i++)
        columns[i] = values + i * count;
    bool ok = series->read(series->context, export->replica, export->row, count, columns, error);
    for (const uint64_t first = export->row; ok && export->row<first + count &&export->rows_left> 0;
         export->row += export->stride, export->rows_left--) {
        double row[2 + CHANNEL_COUNT] = {(double)export->replica, (double)(export->row + 1)};
        for (size_t i = 0; i < series->column_count; i++)
            row[2 + i] = columns[i][export->row - first];
        add_row(export->format, row, 2 + series->column_count, out);
    }
    free(values);
    return ok;
}
