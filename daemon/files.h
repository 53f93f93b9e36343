/* Files and folders. Errors name the path and the cause. */
#pragma once

#include <sys/types.h>

#include "engine/base/error.h"
#include "schema/buffer.h"

/* The caller frees it. */
char *path_printf(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Creates its parents too. It may exist. */
bool folder_create(const char *path, mode_t mode, struct error *error);

/* With all that it holds, following no link. It may be absent. */
void folder_remove(const char *path);

/* Appends a file to *out; "-" is standard input. A missing file is ERROR_NOT_FOUND. */
bool file_read(const char *path, size_t max_size, struct buffer *out, struct error *error);

/* Renames a synced file, and syncs its folder. */
bool file_publish(const char *from, const char *to, struct error *error);

/* Writes under another name, syncs and renames: readers see all of it or nothing. */
bool file_write(const char *path, const struct buffer *bytes, struct error *error);
