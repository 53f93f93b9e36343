#include "schema/export/series_export.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/binary/envelope.h"
#include "schema/export/npy.h"

enum { PIECE_ROWS = 1024 };

static void add_names(const struct series_export *export, const char *before, const char *after,
                      const char *between, struct buffer *out)
{
    buffer_printf(out, "%sreplica%s%s%ssweep%s", before, after, between, before, after);
    for (size_t column = 0; column < export->layout->column_count; column++) {
        char name[CHANNEL_NAME_SIZE];
        layout_channel_name(export->layout, layout_channel(export->layout, column), name);
        buffer_printf(out, "%s%s%s%s", between, before, name, after);
    }
}

static void add_npy_header(const struct series_export *export, struct buffer *out)
{
    uint64_t rows = 0;
    for (size_t replica = 0; replica < export->series->replica_count; replica++)
        rows += (export->series->lengths[replica] + export->stride - 1) / export->stride;
    struct buffer type = {0};
    buffer_add(&type, "[");
    add_names(export, "('", "', '<f8')", ", ", &type);
    buffer_add(&type, "]");
    npy_add_header(out, type.bytes, &(uint64_t){MIN(rows, export->rows_left)}, 1);
    buffer_release(&type);
}

static void add_cell(enum series_format format, double value, const char *before,
                     struct buffer *out)
{
    if (format == SERIES_NPY) {
        put_double(out, value);
    } else {
        buffer_add(out, before);
        buffer_add_number(out, value);
    }
}

static void add_row(const struct series_export *export, double *const *columns, size_t index,
                    struct buffer *out)
{
    add_cell(export->format, (double)export->replica, "", out);
    add_cell(export->format, (double)((export->row + 1) * export->interval), ",", out);
    for (size_t i = 0; i < export->series->column_count; i++)
        add_cell(export->format, columns[i][index], ",", out);
    buffer_add(out, export->format == SERIES_CSV ? "\n" : "");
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
    double **columns = series_columns_create(series->column_count, count);
    const uint64_t first = export->row, end = first + count;
    const bool ok = series->read(series->context, export->replica, first, count, columns, error);
    for (; ok && export->rows_left > 0 && export->row < end; export->rows_left--) {
        add_row(export, columns, export->row - first, out);
        export->row += export->stride;
    }
    free(columns);
    return ok;
}
