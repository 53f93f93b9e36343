/* The files and the documents that are built into the binary. */
#include <string.h>

#include "api/handlers/handlers.h"
#include "engine/base/memory.h"
#include "schema/embedded.h"
#include "schema/report/catalogue_report.h"

static bool reply_file(struct reply *reply, const struct embedded_file *file)
{
    static const struct {
        const char *ending, *media_type;
    } types[] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".svg", "image/svg+xml"},
    };
    const char *media_type = "application/octet-stream", *ending = strrchr(file->name, '.');
    for (size_t i = 0; ending && i < LENGTH(types); i++)
        media_type = strcmp(ending, types[i].ending) == 0 ? types[i].media_type : media_type;
    return reply_response(
        reply, media_type,
        MHD_create_response_from_buffer(file->size, (void *)file->bytes, MHD_RESPMEM_PERSISTENT));
}

static bool handle_openapi(const struct request *request, struct reply *reply, struct error *error)
{
    (void)request, (void)error;
    return reply_json(reply, openapi_json());
}

static bool handle_catalogue(const struct request *request, struct reply *reply,
                             struct error *error)
{
    (void)request, (void)error;
    return reply_json(reply, catalogue_json());
}

static bool handle_web(const struct request *request, struct reply *reply, struct error *error)
{
    const char *name =
        strcmp(request->path, "/") == 0 ? "index.html" : request->path + strlen("/web/");
    for (const struct embedded_file *file = web_files; file->name; file++)
        if (strcmp(file->name, name) == 0)
            return reply_file(reply, file);
    return FAIL(error, ERROR_NOT_FOUND, "the dashboard has no such file");
}

const struct route file_routes[] = {
    {"GET", "/v1/openapi.json", handle_openapi, ACCESS_PUBLIC, "", 0, 0},
    {"GET", "/v1/catalogue", handle_catalogue, ACCESS_PUBLIC, "", 0, 0},
    {"GET", "/", handle_web, ACCESS_PUBLIC, "", 0, 0},
    {"GET", "/web/*", handle_web, ACCESS_PUBLIC, "", 0, 0},
    {0},
};
