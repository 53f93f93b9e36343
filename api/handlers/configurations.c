#include <inttypes.h>
#include <stdlib.h>

#include "api/handlers/handlers.h"
#include "daemon/results/configurations.h"
#include "daemon/store/snapshots.h"
#include "engine/base/memory.h"

enum { DEFAULT_WIDTH = 1024, MAX_WIDTH = 8192 };

static bool handle_spins(const struct request *request, struct reply *reply, struct error *error)
{
    static const char *const axes[MAX_DIMENSIONS] = {"x", "y", "z"};
    struct spins_view view = {
        .max_width = DEFAULT_WIDTH, .layer = ALL_LAYERS, .axis = 2, .snapshot = LAST_CHECKPOINT};
    return request_integer(request, "replica", 0, MAX_SAMPLES - 1, &view.replica, error) &&
           request_integer(request, "width", 1, MAX_WIDTH, &view.max_width, error) &&
           request_integer(request, "layer", 0, INT32_MAX, &view.layer, error) &&
           request_choice(request, "axis", NAMES(axes, MAX_DIMENSIONS), &view.axis, error) &&
           request_integer(request, "snapshot", 0, MAX_SNAPSHOTS - 1, &view.snapshot, error) &&
           reply_json(reply,
                      analyse_spins(request->service->store, request->resource.id, view, error));
}

static bool handle_correlation(const struct request *request, struct reply *reply,
                               struct error *error)
{
    const struct format *format = reply_format(request, &correlation_formats, error);
    return format && wait_for_end(request, error) &&
           reply_about(request, reply, format,
                       analyse_correlation(request->service->store, request->resource.id, error),
                       error);
}

struct download {
    struct snapshot_view *view;
    struct snapshot_export export;
};

static bool next_piece(void *context, struct buffer *out, struct error *error)
{
    return snapshot_export_next(&((struct download *)context)->export, out, error);
}

static void release(void *context)
{
    snapshot_view_close(((struct download *)context)->view);
    free(context);
}

static bool handle_snapshots(const struct request *request, struct reply *reply,
                             struct error *error)
{
    static const char *const formats[] = {"npy"};
    int64_t only = -1;
    if (!request_choice(request, "format", NAMES(formats, 1), &(size_t){0}, error) ||
        !request_integer(request, "replica", 0, MAX_SAMPLES - 1, &only, error) ||
        !wait_for_end(request, error))
        return false;
    struct snapshot_view *view =
        snapshot_view_open(request->service->store, request->resource.id, error);
    if (!view)
        return false;
    struct download *download = allocate(1, sizeof *download);
    *download =
        (struct download){view,
                          {&view->source, (uint32_t)MAX(only, 0),
                           .end_replica = (uint32_t)(only < 0 ? view->spec.replicas : only + 1)}};
    if (!snapshot_view_has_replica(view, only, error)) {
        release(download);
        return false;
    }
    reply_stream(reply, "application/octet-stream", (struct source){next_piece, release, download});
    reply_header(reply, MHD_HTTP_HEADER_CONTENT_DISPOSITION,
                 "attachment; filename=\"job-%" PRId64 "-snapshots.npy\"", request->resource.id);
    return true;
}

const struct route configuration_routes[] = {
    {"GET", "/v1/jobs/#/spins", handle_spins, ACCESS_READ, "replica width layer axis snapshot", 0,
     0},
    {"GET", "/v1/jobs/#/correlation", handle_correlation, ACCESS_READ, "format wait", 0, 0},
    {"GET", "/v1/jobs/#/snapshots", handle_snapshots, ACCESS_READ, "format replica wait", 0, 0},
    {0},
};
