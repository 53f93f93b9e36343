#include "daemon/settings.h"

#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <uv.h>

#include "daemon/cgroup.h"
#include "engine/base/memory.h"
#include "schema/json/read.h"

#define MEMORY_SHARE 0.75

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
    const double cores = fmin(allowed, ceil(cgroup_cores("")));
    const double memory = fmin((double)uv_get_total_memory(), cgroup_memory(""));
    *out = (struct settings){
        .workers = MIN((int64_t)cores, MAX_WORKERS),
        .checkpoint_seconds = 10,
        .memory = (uint64_t)(MEMORY_SHARE * memory),
        .slurm = {.minutes = 240, .max_jobs = 100, .slice_seconds = 60, .poll_seconds = 10},
    };
    return choose_isa(&out->isa, error);
}
