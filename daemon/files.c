#include "daemon/files.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <libgen.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/base/memory.h"

static bool fail(const char *action, const char *path, struct error *error)
{
    return FAIL(error, errno == ENOENT ? ERROR_NOT_FOUND : ERROR_STORAGE, "cannot %s %s: %s",
                action, path, strerror(errno));
}

char *path_printf(const char *format, ...)
{
    char *path;
    va_list arguments;
    va_start(arguments, format);
    int size = vasprintf(&path, format, arguments);
    va_end(arguments);
    return must(size < 0 ? NULL : path);
}

static void sync_parent(const char *path)
{
    char *copy = must(strdup(path));
    int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder); /* some network file systems cannot, and need not */
        close(folder);
    }
    free(copy);
}

bool folder_create(const char *path, mode_t mode, struct error *error)
{
    char *partial = path_printf("%s/", path);
    bool ok = true;
    for (char *slash = strchr(partial + 1, '/'); ok && slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(partial, mode) == 0)
            sync_parent(partial);
        else
            ok = errno == EEXIST || fail("create", partial, error);
        *slash = '/';
    }
    free(partial);
    return ok;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    remove(path);
    return 0;
}

void folder_remove(const char *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

bool file_read(const char *path, size_t max_size, struct buffer *out, struct error *error)
{
    enum { STEP = 1 << 16 };
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");
    if (!file)
        return fail("read", path, error);
    bool ok = true;
    for (size_t size = STEP; ok && size == STEP && out->size <= max_size;) {
        ok = buffer_reserve(out, STEP, error);
        size = ok ? fread(out->bytes + out->size, 1, STEP, file) : 0;
        if (ok)
            buffer_extend(out, size);
    }
    ok = ok && (!ferror(file) || fail("read", path, error));
    if (file != stdin)
        fclose(file);
    return ok && (out->size <= max_size ||
                  FAIL(error, ERROR_TOO_LARGE, "%s has more than %zu bytes", path, max_size));
}

bool file_publish(const char *from, const char *to, struct error *error)
{
    if (rename(from, to) != 0)
        return fail("create", to, error);
    sync_parent(to);
    return true;
}

bool file_write(const char *path, const struct buffer *bytes, struct error *error)
{
    char *partial = path_printf("%s.%d.partial", path, (int)getpid());
    FILE *file = fopen(partial, "wbe");
    bool ok = (file && fwrite(bytes->bytes, 1, bytes->size, file) == bytes->size &&
               fflush(file) == 0 && fsync(fileno(file)) == 0) ||
              fail("write", path, error);
    if (file && fclose(file) != 0 && ok)
        ok = fail("write", path, error);
    ok = ok && file_publish(partial, path, error);
    if (!ok)
        unlink(partial);
    free(partial);
    return ok;
}
