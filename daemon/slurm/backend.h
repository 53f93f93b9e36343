/* The Slurm back end: a thread that makes a round at every poll, and soon after being woken. It
 * owns all else in this folder. A slow or absent controller holds up nothing but this thread. */
#pragma once

#include "daemon/slurm/site.h"
#include "schema/resource.h"

struct slurm_backend;

/* settings->slurm.spool must be set, and the store and the settings must outlive the back end.
 * Returns NULL if the spool cannot be created or the thread cannot start. */
struct slurm_backend *slurm_start(struct store *store, const struct settings *settings,
                                  struct error *error);

/* Ends the thread. Jobs on the cluster go on. */
void slurm_stop(struct slurm_backend *backend);
void slurm_destroy(struct slurm_backend *backend);

/* Any thread may ask for a round soon, and for the outcome of the last one. */
void slurm_wake(struct slurm_backend *backend);
struct slurm_status slurm_status(struct slurm_backend *backend);

/* Whether Slurm will not start a job until someone changes something. If so, `cause` says why and
 * what to change, unless `capacity` is 0. Any thread may ask, and `backend` may be NULL. */
bool slurm_is_blocked(const struct slurm_backend *backend, const struct job_record *job,
                      char *cause, size_t capacity);
