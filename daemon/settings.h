/* How the service runs. Nothing here affects a result. */
#pragma once

#include <stdint.h>

#include "daemon/store/store.h"
#include "engine/update/isa.h"

enum { MAX_WORKERS = 1024, MAX_SBATCH_OPTIONS = 32 };

/* Which option of sbatch asks for a replica's memory. */
enum slurm_memory {
    SLURM_MEMORY_PER_JOB,
    SLURM_MEMORY_PER_CPU,
    SLURM_MEMORY_NONE,
    SLURM_MEMORY_COUNT
};

struct slurm_settings {
    const char *spool; /* NULL turns the back end off */
    const char *partition;
    const char *account;
    const char *worker; /* the program, as compute nodes see it; NULL for this one's path */
    size_t memory;      /* an enum slurm_memory */
    int64_t minutes;
    int64_t max_jobs;
    double slice_seconds;
    double poll_seconds;
    size_t option_count;
    const char *options[MAX_SBATCH_OPTIONS];
};

/* The strings must outlive the service. */
struct settings {
    const char *data;
    enum durability durability;
    int64_t workers;
    double checkpoint_seconds;
    uint64_t memory; /* bytes, for running slices, uploads and analyses together */
    enum isa isa;
    struct slurm_settings slurm;
};

/* The cores and most of the memory that this process may use, and the fastest kernel unless
 * ASHKIND_ISA names another. Fails if that is unknown, or more than the processor has. */
bool settings_defaults(struct settings *out, struct error *error);
