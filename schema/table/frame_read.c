#include "schema/table/frame_read.h"

#include <math.h>
#include <stdlib.h>

#include "schema/table/json_scan.h"
#include "schema/table/text.h"
#include "schema/table/upload.h"
#include "schema/table/where.h"

static bool keep_rows(struct frame *frame, const struct where *where, struct error *error)
{
    struct frame_column *columns = frame->columns;
    size_t row_count, kept = 0;
    double cells[ROW_MAX_CELLS] = {0};
    for (size_t i = 0; i < where->count; i++)
        if (columns[where->conditions[i].column].use == USE_NONE)
            columns[where->conditions[i].column].use = USE_ANY;
    if (!frame_count_rows(frame, &row_count, error))
        return false;
    for (size_t row = 0; row < row_count; row++) {
        for (size_t i = 0; i < frame->column_count; i++)
            if (columns[i].use != USE_NONE)
                columns[i].values[kept] = cells[i] = columns[i].values[row];
        kept += where_holds(where, cells);
    }
    for (size_t i = 0; i < frame->column_count; i++) {
        columns[i].length = kept;
        columns[i].replica_count = 0;
    }
    return kept > 0 || where_fail(where, frame, cells, error);
}

/* Does for a frame that was read whole what the reader of text does as it goes. */
static bool apply_request(const struct frame_request *request, struct frame *frame,
                          struct error *error)
{
    struct where where;
    if (request->options->table > 1)
        return FAIL_FIELD(error, "table", "the file holds only one table");
    if (frame->column_count == 0 || frame->columns[0].length == 0)
        return FAIL(error, ERROR_INVALID, "there is no data: no numbers are listed");
    if (!where_parse(request->options->where, frame, &where, error) ||
        !request->choose(frame, request->context, error) ||
        (where.count > 0 && !keep_rows(frame, &where, error)))
        return false;
    for (const struct frame_column *column = frame->columns;
         column < frame->columns + frame->column_count; column++) {
        if (column->use >= USE_NUMBER && column->is_text)
            return FAIL(error, ERROR_INVALID, "\"%s\" holds text in quotes, but numbers are needed",
                        EXCERPT(span_of(column->name)));
        for (size_t row = 0; column->use >= USE_LABEL && row < column->length; row++)
            if (!isfinite(column->values[row]))
                return FAIL(error, ERROR_INVALID, "%s, column %zu: %g is not a finite number",
                            PLACE(frame, row), column->position, column->values[row]);
    }
    return true;
}

static bool read_file(struct span file, const struct frame_request *request, struct frame *frame,
                      struct error *error)
{
    if (span_begins_with(file, NPY_SIGNATURE, strlen(NPY_SIGNATURE)))
        return frame_read_npy(file, frame, error) && apply_request(request, frame, error);
    char *copy;
    bool ok = text_decode(&file, &copy, error);
    if (ok && json_scan_applies(file))
        ok = frame_read_json(file, request->points, frame, error) &&
             apply_request(request, frame, error);
    else if (ok)
        ok = frame_read_text(file, request, frame, error);
    free(copy);
    return ok;
}

bool frame_read(const char *bytes, size_t size, const struct frame_request *request,
                struct frame *frame, struct error *error)
{
    struct upload upload;
    const bool ok = upload_open(size ? (struct span){bytes, bytes + size} : span_of(""),
                                request->options->max_bytes, &upload, error) &&
                    read_file(upload.file, request, frame, error);
    upload_release(&upload);
    return ok;
}
