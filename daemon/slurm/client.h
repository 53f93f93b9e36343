/* Talks to Slurm through sbatch, squeue and scancel. Their arguments are the operator's settings
 * and numbers; no text of a request is among them. */
#pragma once

#include <stdatomic.h>

#include "daemon/settings.h"

struct slurm_client {
    const struct slurm_settings *settings;
    char *job_name; /* of all this database's jobs */
    char *program;
    const atomic_bool *stop;
};

/* An element of a job array, as squeue shows it. */
struct slurm_job {
    int64_t slurm_id;
    int64_t position;
    int64_t batch; /* from the name of its folder */
    char state[24];
    char reason[64];
};

struct slurm_array {
    const char *folder; /* which holds the script */
    size_t count;
    uint32_t threads;
    uint64_t megabytes;
    int lock; /* a descriptor that sbatch holds for as long as it runs */
};

#define SLURM_SCRIPT_NAME "task.sh"

/* Fails with ERROR_CONFLICT where the cause should pass, and Slurm may yet have the array. */
bool slurm_submit(const struct slurm_client *client, const struct slurm_array *array,
                  int64_t *slurm_id, struct error *error);

/* All our jobs that Slurm remembers, in one call, by batch and position. The caller frees them. */
bool slurm_list(const struct slurm_client *client, struct slurm_job **out, size_t *count,
                struct error *error);

/* With a `slurm_id` of 0, any job at that place. NULL if there is none. */
const struct slurm_job *slurm_find(const struct slurm_job *jobs, size_t count, int64_t batch,
                                   int64_t position, int64_t slurm_id);

bool slurm_job_has_ended(const struct slurm_job *job);

bool slurm_cancel(const struct slurm_client *client, const struct slurm_job *jobs, size_t count,
                  struct error *error);
