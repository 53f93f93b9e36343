#include <inttypes.h>
#include <stdlib.h>

#include "api/handlers/handlers.h"
#include "daemon/store/measurements.h"
#include "engine/base/memory.h"
#include "schema/export/series_export.h"

struct download {
    struct job_view *view;
    struct series_export export;
};

static bool next_piece(void *context, struct buffer *out, struct error *error)
{
    return series_export_next(&((struct download *)context)->export, out, error);
}

static void release(void *context)
{
    job_view_close(((struct download *)context)->view);
    free(context);
}

static bool handle_series(const struct request *request, struct reply *reply, struct error *error)
{
    static const struct {
        const char *name, *media_type;
    } formats[] = {
        [SERIES_CSV] = {"csv", "text/csv; charset=utf-8"},
        [SERIES_NPY] = {"npy", "application/octet-stream"},
    };
    size_t format = SERIES_CSV;
    int64_t stride = 1, limit = JSON_MAX_INTEGER;
    if (!request_choice(request, "format", NAMES_IN(formats, LENGTH(formats)), &format, error) ||
        !request_integer(request, "stride", 1, MAX_SWEEPS, &stride, error) ||
        !request_integer(request, "limit", 1, JSON_MAX_INTEGER, &limit, error))
        return false;
    struct job_view *view = job_view_open(request->service->store, request->resource.id, error);
    if (!view)
        return false;
    struct download *download = allocate(1, sizeof *download);
    download->view = view;
    download->export = (struct series_export){
        .series = &view->series,
        .interval = algorithm_measuring_interval(view->spec.algorithm, &view->spec.system),
        .layout = &view->spec.layout,
        .format = (enum series_format)format,
        .stride = (uint64_t)stride,
        .rows_left = (uint64_t)limit};
    reply_stream(reply, formats[format].media_type, (struct source){next_piece, release, download});
    reply_header(reply, MHD_HTTP_HEADER_CONTENT_DISPOSITION,
                 "attachment; filename=\"job-%" PRId64 ".%s\"", request->resource.id,
                 formats[format].name);
    return true;
}

const struct route series_routes[] = {
    {"GET", "/v1/jobs/#/series", handle_series, ACCESS_READ, "format stride limit", 0, 0},
    {0},
};
