#include "tests/support/faulty_disk.h"

#include <sqlite3.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/files.h"
#include "engine/base/memory.h"

enum { MAX_FILES = 8, SECTOR = 512 };

static struct image {
    char *path;
    struct buffer synced;
} images[MAX_FILES];

static sqlite3_vfs faulty_vfs, *real_vfs;
static long countdown = -1;
static int failure;

/* Stands after the real VFS's own file structure. */
struct extension {
    struct image *image;
    const sqlite3_io_methods *real;
    sqlite3_io_methods faulty;
};

static struct extension *extension_of(sqlite3_file *file)
{
    return (struct extension *)((char *)file + real_vfs->szOsFile);
}

static struct buffer contents_of(const char *path)
{
    struct buffer bytes = {0};
    file_read(path, SIZE_MAX, &bytes, &(struct error){0});
    return bytes;
}

static bool fails(void)
{
    countdown -= countdown > 0;
    return countdown == 0;
}

static int faulty_write(sqlite3_file *file, const void *bytes, int size, sqlite3_int64 offset)
{
    return fails() ? failure : extension_of(file)->real->xWrite(file, bytes, size, offset);
}

static int faulty_truncate(sqlite3_file *file, sqlite3_int64 size)
{
    return fails() ? failure : extension_of(file)->real->xTruncate(file, size);
}

/* Reads through SQLite's own descriptor: closing another would drop the file's locks. */
static int faulty_sync(sqlite3_file *file, int flags)
{
    (void)flags;
    if (fails())
        return failure;
    struct buffer *synced = &extension_of(file)->image->synced;
    sqlite3_int64 size;
    extension_of(file)->real->xFileSize(file, &size);
    synced->size = 0;
    return extension_of(file)->real->xRead(file, buffer_extend(synced, (size_t)size), (int)size, 0);
}

static int faulty_open(sqlite3_vfs *vfs, const char *path, sqlite3_file *file, int flags,
                       int *opened)
{
    (void)vfs;
    struct image *image = images;
    const bool watched = path && strstr(path, "ashkind.db");
    while (watched && image->path && strcmp(image->path, path) != 0)
        image++;
    if (watched && !image->path)
        *image = (struct image){must(strdup(path)), contents_of(path)};
    int status = real_vfs->xOpen(real_vfs, path, file, flags, opened);
    if (status != SQLITE_OK || !watched || (flags & SQLITE_OPEN_MAIN_JOURNAL))
        return status;
    struct extension *extension = extension_of(file);
    *extension = (struct extension){image, file->pMethods, *file->pMethods};
    extension->faulty.xWrite = faulty_write;
    extension->faulty.xTruncate = faulty_truncate;
    extension->faulty.xSync = faulty_sync;
    file->pMethods = &extension->faulty;
    return status;
}

/* A machine without power deletes nothing. */
static int faulty_delete(sqlite3_vfs *vfs, const char *path, int sync_folder)
{
    (void)vfs;
    if (faulty_disk_has_failed())
        return SQLITE_IOERR_DELETE;
    for (struct image *image = images; image->path; image++)
        image->synced.size = strcmp(image->path, path) == 0 ? 0 : image->synced.size;
    return real_vfs->xDelete(real_vfs, path, sync_folder);
}

void faulty_disk_install(void)
{
    if (real_vfs)
        return;
    real_vfs = must(sqlite3_vfs_find("unix"));
    faulty_vfs = *real_vfs;
    faulty_vfs.zName = "faulty";
    faulty_vfs.szOsFile += (int)sizeof(struct extension);
    faulty_vfs.xOpen = faulty_open;
    faulty_vfs.xDelete = faulty_delete;
    sqlite3_vfs_register(&faulty_vfs, true);
}

void faulty_disk_fail_after(long operations, int code)
{
    countdown = operations + 1;
    failure = code;
}

bool faulty_disk_has_failed(void)
{
    return countdown == 0;
}

void faulty_disk_recover(void)
{
    countdown = -1;
}

void faulty_disk_lose_power(unsigned seed, unsigned surviving_percent)
{
    for (struct image *image = images; image->path; image++) {
        struct buffer now = contents_of(image->path), *left = &image->synced;
        for (size_t at = 0; at < now.size; at += SECTOR) {
            const size_t size = MIN(SECTOR, now.size - at);
            if ((unsigned)rand_r(&seed) % 100 >= surviving_percent)
                continue;
            if (at + size > left->size) {
                const size_t gap = at + size - left->size;
                memset(buffer_extend(left, gap), 0, gap);
            }
            memcpy(left->bytes + at, now.bytes + at, size);
        }
        FILE *file = must(fopen(image->path, "wb"));
        if (left->size > 0 && fwrite(left->bytes, 1, left->size, file) != left->size)
            abort();
        fclose(file);
        buffer_release(&now);
        buffer_release(left);
        free(image->path);
    }
    memset(images, 0, sizeof images);
    faulty_disk_recover();
}
