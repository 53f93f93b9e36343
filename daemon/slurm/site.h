/* What the Slurm back end knows of its cluster, and keeps from round to round. It belongs to the
 * back end's thread. A restart forgets it, which costs a few refused submissions and no work. */
#pragma once

#include "daemon/slurm/client.h"
#include "daemon/store/batches.h"

/* The work that Slurm will not start until someone changes something; see obstacle.h. */
struct blockage {
    size_t jobs;
    struct error cause; /* one of them; ERROR_NONE without any */
};

struct slurm_site {
    struct store *store;
    struct slurm_client client;
    char *root;      /* this database's folder in the spool */
    char *lock_path; /* locked while an sbatch runs, even one that outlives the daemon */

    /* Until this time on the steady clock, a batch that sbatch did not confirm may still reach the
     * controller. `doubt` is what sbatch said. */
    double doubt_until;
    struct error doubt;

    size_t max_array;         /* the site refuses longer arrays; 0 if it takes none */
    struct buffer shapes;     /* owned by shape.c */
    struct buffer backoffs;   /* owned by attempt.c */
    struct blockage blockage; /* when Slurm last answered */
};

/* The outcome of one round. */
struct slurm_status {
    size_t placed;      /* replicas that Slurm is known to have */
    size_t running;     /* of those */
    char reason[160];   /* Slurm's, for one that waits in the ordinary way */
    struct error fault; /* the first trouble that work is waiting for; ERROR_NONE without one */
    struct blockage blockage;
};

/* Records a trouble in the status, unless it has an earlier one. */
static inline void slurm_note_fault(struct slurm_status *status, const struct error *fault)
{
    if (status->fault.kind == ERROR_NONE)
        status->fault = *fault;
}
