/* One round of the Slurm back end: asks Slurm once, commits the slices that have arrived, lets go
 * of the attempts that have ended, cancels those that are not wanted, and submits what is left.
 *
 * A batch is recorded before it is submitted, and is recognised in squeue by its folder. After a
 * crash at any point it is therefore either found there, or known never to have arrived. */
#pragma once

#include "daemon/slurm/client.h"
#include "daemon/store/batches.h"

struct slurm_status {
    size_t placed;      /* replicas in Slurm's hands */
    size_t running;     /* of those */
    char reason[64];    /* Slurm's, for one that is pending */
    struct error fault; /* what stopped the last round, if its kind is not ERROR_NONE */
};

/* A job that waits after a failure, until this time. */
struct backoff {
    int64_t job;
    double until;
};

/* What lasts from round to round. Used by one thread. */
struct slurm_site {
    struct store *store;
    struct slurm_client client;
    char *root;         /* this database's folder in the spool */
    char *lock_path;    /* locked while an sbatch runs, even one that outlives the daemon */
    double doubt_until; /* before this, an unconfirmed batch may still reach the controller */
    size_t backoff_count;
    struct backoff *backoffs;
};

void slurm_round(struct slurm_site *site, struct slurm_status *out);

/* Lets go of an attempt. A failure delays its job, and the fifth in a row fails it with `cause`. */
bool slurm_end_attempt(struct slurm_site *site, const struct placement *placement,
                       enum attempt attempt, const char *cause, struct error *error);

/* Submits up to `room` replicas, as one array for each size of request, and adds their number to
 * *submitted. */
bool slurm_submit_waiting(struct slurm_site *site, size_t room, int lock, size_t *submitted,
                          struct error *error);
