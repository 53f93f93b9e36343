/* Ends a replica's attempt on Slurm, and decides when its job may try again. */
#pragma once

#include "daemon/slurm/site.h"

/* Removes a placement and its folder. `cause` says why an attempt made no progress, and is NULL
 * for the others. After ATTEMPT_FAILED and ATTEMPT_INTERRUPTED the job backs off, for longer each
 * time, and the fifth ATTEMPT_FAILED without progress fails it. Returns false if the database took
 * no write. */
bool attempt_end(struct slurm_site *site, const struct placement *placement, enum attempt attempt,
                 const char *cause, struct error *error);

/* Whether a job must not be submitted at this time on the steady clock. */
bool backoff_applies(const struct slurm_site *site, int64_t job, double time);

/* Notes that a slice of this job has arrived, so that its troubles are over. */
void backoff_note_progress(struct slurm_site *site, int64_t job);

/* Forgets the jobs that have recovered or left the queue. The trouble of any other goes into the
 * status, where it therefore stands until that job saves a slice. */
void backoff_review(struct slurm_site *site, struct slurm_status *status);
