/* Files and folders. Errors name the path and the cause. */
#pragma once

#include <sys/types.h>

#include "engine/base/error.h"
#include "schema/buffer.h"

/* Formats a string, which the caller frees. It is never NULL. */
char *path_printf(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Creates a folder and any parents that it lacks. It is no error if the folder exists. */
bool folder_create(const char *path, mode_t mode, struct error *error);

/* Removes a folder with all that it holds, and follows no link. Whatever is absent or cannot be
 * removed is passed over in silence. */
void folder_remove(const char *path);

/* Appends a file to *out; "-" is standard input. A missing file is ERROR_NOT_FOUND, a longer one
 * than `max_size` ERROR_TOO_LARGE, and one that memory cannot hold ERROR_SYSTEM. The caller
 * releases *out whatever happens. */
bool file_read(const char *path, size_t max_size, struct buffer *out, struct error *error);

/* Renames a synced file, and syncs its folder. */
bool file_publish(const char *from, const char *to, struct error *error);

/* Writes under another name, syncs and renames: readers see all of it or nothing. */
bool file_write(const char *path, const struct buffer *bytes, struct error *error);
