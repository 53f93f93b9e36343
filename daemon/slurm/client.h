/* Talks to Slurm through sbatch, squeue and scancel. Their arguments are the operator's settings
 * and numbers; no text of a request is among them. */
#pragma once

#include <stdatomic.h>

#include "daemon/settings.h"
#include "daemon/slurm/diagnosis.h"

/* Clusters are named as for --clusters: "a", "a,b" or "all". "" is the local cluster. */
enum { SLURM_CLUSTERS_SIZE = 256 };

struct slurm_client {
    const struct slurm_settings *settings;
    char *job_name;           /* of all this database's jobs */
    char *program;            /* the worker's path on the nodes */
    const char *clusters;     /* where sbatch is told to submit */
    enum slurm_memory memory; /* how memory is asked for */
    const atomic_bool *stop;  /* kills a command that is running */
};

/* Sets `clusters` and `memory` from the client's settings and the environment. Fails if the
 * list of clusters is too long. */
bool slurm_client_configure(struct slurm_client *client, struct error *error);

/* Whether the settings name this cluster, or this very list of them. */
bool slurm_submits_to(const struct slurm_client *client, const char *clusters);

/* An element of a job array, as squeue shows it. */
struct slurm_job {
    int64_t slurm_id;
    int64_t position;
    bool in_array;
    int64_t batch; /* from the name of its folder */
    char state[24];
    char reason[160];
    char cluster[SLURM_CLUSTERS_SIZE];
};

struct slurm_array {
    const char *folder; /* which holds the script */
    size_t count;       /* 0 stands for one plain job, for a site that takes no arrays */
    uint32_t threads;
    uint64_t megabytes;
    int lock; /* a descriptor that sbatch holds for as long as it runs */
};

#define SLURM_SCRIPT_NAME "task.sh"

/* Sets the id and the cluster of *out. On failure *refusal says what kind it was, and whether Slurm
 * may have the array all the same. */
bool slurm_submit(const struct slurm_client *client, const struct slurm_array *array,
                  struct slurm_job *out, enum refusal *refusal, struct error *error);

/* Lists all our jobs that these clusters remember, by batch and position. The caller frees *out,
 * which is NULL if there are none or squeue fails. */
bool slurm_list(const struct slurm_client *client, const char *clusters, struct slurm_job **out,
                size_t *count, struct error *error);

/* With a `slurm_id` of 0, any job at that place. NULL if there is none. */
const struct slurm_job *slurm_find(const struct slurm_job *jobs, size_t count, int64_t batch,
                                   int64_t position, int64_t slurm_id);

bool slurm_job_is_pending(const struct slurm_job *job);
bool slurm_job_has_ended(const struct slurm_job *job);

enum cancel { CANCEL_ANY, CANCEL_IF_PENDING };

/* Cancels each job on its own cluster, and only if it has our name and user. It is no error if a
 * job has gone meanwhile. A count of 0 runs no command. */
bool slurm_cancel(const struct slurm_client *client, const struct slurm_job *jobs, size_t count,
                  enum cancel which, struct error *error);
