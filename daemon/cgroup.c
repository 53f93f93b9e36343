#include "daemon/cgroup.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/files.h"

/* A limit is the number in one file, divided by the next number in that file or by another's. */
struct limit_files {
    const char *controller; /* "" in version 2, which has one tree for all */
    const char *amount;
    const char *period; /* NULL unless it has a file of its own */
};

/* A file's first number over its second, if it has one. NAN for "max", -1 or no such file. */
static double read_ratio(const char *tree, const char *group, const char *name)
{
    char *path = path_printf("%s%s/%s", tree, group, name), *end;
    struct buffer text = {0};
    struct error absent;
    double ratio = NAN;
    if (file_read(path, 256, &text, &absent) && strtod(text.bytes, &end) > 0)
        ratio = strtod(text.bytes, NULL) / fmax(strtod(end, NULL), 1);
    buffer_release(&text);
    free(path);
    return ratio;
}

/* Finds a controller's group among lines such as "4:cpu,cpuacct:/a/b", which it cuts up. */
static char *group_of(char *lines, const char *controller)
{
    while (lines) {
        char *line = strsep(&lines, "\n");
        strsep(&line, ":");
        for (char *controllers = strsep(&line, ":"); controllers && line;)
            if (strcmp(strsep(&controllers, ","), controller) == 0)
                return line;
    }
    return NULL;
}

static double tightest(const char *root, struct limit_files files)
{
    char *membership = path_printf("%s/proc/self/cgroup", root), top[] = "";
    char *tree = path_printf("%s/sys/fs/cgroup/%s", root, files.controller);
    struct buffer text = {0};
    struct error absent;
    char *group = file_read(membership, 1 << 16, &text, &absent)
                      ? group_of(text.bytes, files.controller)
                      : NULL;
    group = group ? group : top;
    /* A container sees its own group as the top, whatever the path says, so the walk goes there. */
    double limit = INFINITY;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        const double period = files.period ? read_ratio(tree, group, files.period) : 1;
        limit = fmin(limit, read_ratio(tree, group, files.amount) / period);
    }
    buffer_release(&text);
    free(tree);
    free(membership);
    return limit;
}

double cgroup_memory(const char *root)
{
    return fmin(tightest(root, (struct limit_files){"", "memory.max", NULL}),
                tightest(root, (struct limit_files){"memory", "memory.limit_in_bytes", NULL}));
}

double cgroup_cores(const char *root)
{
    return fmin(
        tightest(root, (struct limit_files){"", "cpu.max", NULL}),
        tightest(root, (struct limit_files){"cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"}));
}
