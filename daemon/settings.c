#include "daemon/settings.h"

#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <uv.h>

#include "daemon/files.h"
#include "engine/base/memory.h"
#include "schema/json/read.h"

#define MEMORY_SHARE 0.75

/* The first number in a control file over the second, if any; infinite for "max" or no file. */
static double read_limit(const char *group, const char *name)
{
    char *path = path_printf("/sys/fs/cgroup%s/%s", group, name), *end;
    struct buffer text = {0};
    struct error absent;
    double limit = INFINITY;
    if (file_read(path, 256, &text, &absent) && strtod(text.bytes, &end) > 0)
        limit = strtod(text.bytes, NULL) / fmax(strtod(end, NULL), 1);
    buffer_release(&text);
    free(path);
    return limit;
}

/* The tightest limit on this process's control group and those above it. */
static double group_limit(const char *name)
{
    struct buffer text = {0};
    struct error absent;
    double limit = read_limit("", name);
    char *group =
        file_read("/proc/self/cgroup", 1 << 16, &text, &absent) ? strstr(text.bytes, "0::/") : NULL;
    if (group) {
        group += strlen("0::");
        for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
            *end = '\0';
            limit = fmin(limit, read_limit(group, name));
        }
    }
    buffer_release(&text);
    return limit;
}

static bool choose_isa(enum isa *out, struct error *error)
{
    const char *name = getenv("ASHKIND_ISA");
    size_t index = isa_fastest();
    if (name && *name && !names_find(NAMES(isa_names, ISA_COUNT), name, "kernel", &index, error))
        return WITHIN(error, "ASHKIND_ISA");
    *out = (enum isa)index;
    return isa_supported(*out) ||
           FAIL_FIELD(error, "ASHKIND_ISA",
                      "this processor cannot run the %s kernel; its best is %s", isa_names[index],
                      isa_names[isa_fastest()]);
}

bool settings_defaults(struct settings *out, struct error *error)
{
    cpu_set_t usable;
    const int allowed = sched_getaffinity(0, sizeof usable, &usable) == 0 ? CPU_COUNT(&usable) : 1;
    const double cores = fmin(allowed, ceil(group_limit("cpu.max")));
    const double memory = fmin((double)uv_get_total_memory(), group_limit("memory.max"));
    *out = (struct settings){
        .workers = MIN((int64_t)cores, MAX_WORKERS),
        .checkpoint_seconds = 10,
        .memory = (uint64_t)(MEMORY_SHARE * memory),
        .slurm = {.minutes = 240, .max_jobs = 100, .slice_seconds = 60, .poll_seconds = 10},
    };
    return choose_isa(&out->isa, error);
}
