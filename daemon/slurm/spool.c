#include "daemon/slurm/spool.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/files.h"
#include "daemon/slurm/client.h"
#include "daemon/slurm/process.h"
#include "daemon/store/measurements.h"
#include "schema/binary/spool_file.h"
#include "schema/embedded.h"

#define CLUSTERS_NAME "clusters"
#define WITHDRAWN_NAME "withdrawn"

char *spool_batch_folder(const char *root, int64_t batch)
{
    return path_printf("%s/batch-%" PRId64, root, batch);
}

static char *task_path(const char *root, int64_t batch, int64_t position, const char *name)
{
    return path_printf("%s/batch-%" PRId64 "/%" PRId64 "/%s", root, batch, position, name);
}

char *spool_part_folder(const char *task_folder, int64_t part)
{
    return part == 0 ? path_printf("%s", task_folder)
                     : path_printf("%s/%" PRId64, task_folder, part);
}

static char *part_path(const char *root, int64_t batch, int64_t position, int64_t part)
{
    char *task = task_path(root, batch, position, ""), *folder = spool_part_folder(task, part);
    free(task);
    return folder;
}

char *spool_slice_path(const char *task_folder, uint64_t from_sweeps)
{
    return path_printf("%s/slice-%" PRIu64, task_folder, from_sweeps);
}

static bool write_into(char *folder, const char *name, const struct buffer *bytes,
                       struct error *error)
{
    char *path = path_printf("%s/%s", folder, name);
    bool ok = folder_create(folder, 0700, error) && file_write(path, bytes, error);
    free(path);
    free(folder);
    return ok;
}

static bool make_task(struct store *store, struct replica_id id, double slice_seconds,
                      struct buffer *out, struct error *error)
{
    struct spool_task task = {.replica = id.replica, .slice_seconds = slice_seconds};
    if (store_is_interrupted(store))
        return FAIL(error, ERROR_STORAGE, "the daemon is shutting down");
    if (!store_load_checkpoint(store, id, &task.spec, &task.checkpoint, error))
        return false;
    out->size = 0;
    const bool ok = spool_task_write(&task, out);
    spool_task_release(&task);
    return ok || FAIL(error, ERROR_SYSTEM, "there is no memory for the task's file");
}

bool spool_write_batch(const char *root, struct store *store, int64_t batch,
                       const struct task *tasks, size_t count, double slice_seconds,
                       size_t *culprit, struct error *error)
{
    struct buffer bytes = {0};
    buffer_add(&bytes, slurm_files[0].bytes);
    char *folder = spool_batch_folder(root, batch);
    folder_remove(folder);
    *culprit = count;
    bool ok = write_into(folder, SLURM_SCRIPT_NAME, &bytes, error);
    for (size_t i = 0; ok && i < count; i++) {
        for (struct replica_id id = tasks[i].id; ok && id.replica < tasks[i].end; id.replica++) {
            ok = make_task(store, id, slice_seconds, &bytes, error);
            if (ok)
                ok =
                    write_into(part_path(root, batch, (int64_t)i, id.replica - tasks[i].id.replica),
                               SPOOL_TASK_NAME, &bytes, error);
            else if (error->kind != ERROR_STORAGE)
                *culprit = i;
        }
    }
    buffer_release(&bytes);
    return ok;
}

bool spool_write_clusters(const char *root, int64_t batch, const char *clusters,
                          struct error *error)
{
    struct buffer line = {0};
    buffer_printf(&line, "%s\n", clusters);
    const bool ok = write_into(spool_batch_folder(root, batch), CLUSTERS_NAME, &line, error);
    buffer_release(&line);
    return ok;
}

bool spool_read_clusters(const char *root, int64_t batch, char *out, size_t capacity)
{
    char *folder = spool_batch_folder(root, batch),
         *path = path_printf("%s/" CLUSTERS_NAME, folder);
    struct buffer line = {0};
    const bool ok = file_read(path, capacity, &line, &(struct error){0}) && line.size > 0;
    if (ok) {
        make_printable(line.bytes);
        snprintf(out, capacity, "%s", line.bytes);
    }
    buffer_release(&line);
    free(path);
    free(folder);
    return ok;
}

static bool commit_file(struct store *store, struct placement *placement, const char *path,
                        struct error *error)
{
    struct buffer file = {0};
    struct job_spec spec = {0};
    struct slice slice = {0};
    bool ok =
        file_read(path, SPOOL_MAX_FILE_SIZE, &file, error) &&
        store_job_spec(store, placement->id.job, &spec, &(uint64_t){0}, error) &&
        spool_slice_read(&spec, placement->id.replica, placement->sweeps, &file, &slice, error) &&
        store_commit_slice(store, placement->id, &slice, error);
    if (ok) {
        placement->sweeps = slice.checkpoint.sweeps;
        unlink(path);
    } else if (error->kind == ERROR_TOO_LARGE) {
        error->kind = ERROR_DAMAGED;
    }
    slice_release(&slice);
    job_spec_release(&spec);
    buffer_release(&file);
    return ok;
}

bool spool_collect(const char *root, struct store *store, struct placement *placement,
                   struct error *error)
{
    char *folder = part_path(root, placement->batch, placement->position, placement->part);
    /* Opening the folder makes an NFS client forget which files it knew to be missing. */
    DIR *listing = opendir(folder);
    if (listing)
        closedir(listing);
    for (bool more = true; more;) {
        char *path = spool_slice_path(folder, placement->sweeps);
        more = (!store_is_interrupted(store) ||
                FAIL(error, ERROR_STORAGE, "the daemon is shutting down")) &&
               commit_file(store, placement, path, error);
        free(path);
    }
    free(folder);
    return error->kind == ERROR_NOT_FOUND;
}

bool spool_log_tail(const char *root, const struct placement *placement, char *out, size_t capacity)
{
    char *path = task_path(root, placement->batch, placement->position, "log");
    FILE *log = fopen(path, "rbe");
    free(path);
    memset(out, 0, capacity);
    if (!log)
        return false;
    if (fseek(log, 1 - (long)capacity, SEEK_END) != 0)
        rewind(log);
    out[fread(out, 1, capacity - 1, log)] = '\0';
    fclose(log);
    make_printable(out);
    return true;
}

void spool_mark_withdrawn(const char *root, const struct placement *placement)
{
    char *path = task_path(root, placement->batch, placement->position, WITHDRAWN_NAME);
    const int mark = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (mark >= 0)
        close(mark);
    free(path);
}

bool spool_is_withdrawn(const char *root, const struct placement *placement)
{
    char *path = task_path(root, placement->batch, placement->position, WITHDRAWN_NAME);
    const bool is_marked = access(path, F_OK) == 0;
    free(path);
    return is_marked;
}

void spool_remove(const char *root, const struct placement *placement)
{
    char *task = task_path(root, placement->batch, placement->position, "");
    char *batch = spool_batch_folder(root, placement->batch);
    folder_remove(task);
    DIR *listing = opendir(batch);
    bool has_tasks = false;
    for (const struct dirent *entry; listing && !has_tasks && (entry = readdir(listing));)
        has_tasks = entry->d_name[0] >= '0' && entry->d_name[0] <= '9';
    if (listing)
        closedir(listing);
    if (!has_tasks)
        folder_remove(batch);
    free(batch);
    free(task);
}
