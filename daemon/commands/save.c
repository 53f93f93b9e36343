#include "daemon/commands/save.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "daemon/results/configurations.h"
#include "daemon/store/snapshots.h"
#include "schema/export/correlation_export.h"
#include "schema/spec/study_spec.h"

static bool cannot_write(const char *path, struct error *error)
{
    return FAIL(error, ERROR_STORAGE, "cannot write %s: %s", path, strerror(errno));
}

/* It leaves a file that exists as it is. */
static bool check_file(const char *path, bool is_in_spec, const char *option, const char *needed,
                       struct error *error)
{
    if (!path)
        return true;
    if (!is_in_spec)
        return FAIL_FIELD(error, option, "needs a single job whose spec has %s", needed);
    FILE *file = fopen(path, "ab");
    return (file && fclose(file) == 0) || cannot_write(path, error);
}

bool saved_files_check(const struct saved_files *files, const cJSON *spec, struct error *error)
{
    const bool is_job = !study_spec_is_study(spec);
    struct job_spec asked = {0};
    if (files->correlation && !measure_read(json_get(spec, "measure"), &asked, error))
        return WITHIN(error, "measure");
    return check_file(files->correlation, is_job && asked.measures[MEASURE_CORRELATION],
                      "--correlation", "\"measure\": [\"correlation\"]", error) &&
           check_file(files->snapshots, is_job && cJSON_IsObject(json_get(spec, "snapshots")),
                      "--snapshots", "snapshots", error);
}

/* Writes *piece, and then each further piece of `more` unless that is NULL. */
static bool write_file(const char *path, struct buffer *piece, struct snapshot_export *more,
                       struct error *error)
{
    FILE *file = fopen(path, "wb");
    if (!file)
        return cannot_write(path, error);
    bool ok = true;
    while (ok && piece->size > 0) {
        ok = fwrite(piece->bytes, piece->size, 1, file) == 1 || cannot_write(path, error);
        piece->size = 0;
        ok = ok && (!more || snapshot_export_next(more, piece, error));
    }
    const bool is_closed = fclose(file) == 0;
    return ok && (is_closed || cannot_write(path, error));
}

static bool write_correlation(const char *path, struct store *store, int64_t job,
                              struct error *error)
{
    cJSON *json = analyse_correlation(store, job, error);
    if (!json)
        return false;
    struct buffer text = {0};
    csv_correlation(json, &text);
    const bool ok = write_file(path, &text, NULL, error);
    buffer_release(&text);
    cJSON_Delete(json);
    return ok;
}

static bool write_snapshots(const char *path, struct store *store, int64_t job, struct error *error)
{
    struct snapshot_view *view = snapshot_view_open(store, job, error);
    if (!view)
        return false;
    struct snapshot_export export = {&view->source, .end_replica = (uint32_t)view->spec.replicas};
    struct buffer piece = {0};
    const bool ok =
        snapshot_export_next(&export, &piece, error) && write_file(path, &piece, &export, error);
    buffer_release(&piece);
    snapshot_view_close(view);
    return ok;
}

bool saved_files_write(const struct saved_files *files, struct store *store, int64_t job,
                       struct error *error)
{
    return (!files->correlation || write_correlation(files->correlation, store, job, error)) &&
           (!files->snapshots || write_snapshots(files->snapshots, store, job, error));
}
