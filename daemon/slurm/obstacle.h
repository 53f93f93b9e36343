/* Replicas that Slurm has accepted and will not start until someone changes something.
 *
 * One such replica blocks its shape. All that are pending for such a reason are withdrawn, and one
 * replica is submitted afresh as the shape's probe, outside --slurm-max-jobs. No other follows
 * until the probe gets through. A probe always has the present settings, and after a restart the
 * old one reveals the obstacle again like any other replica, so none of this has to be stored. */
#pragma once

#include "daemon/slurm/shape.h"

enum standing {
    STANDING_ORDINARY,
    STANDING_PROBE,
    STANDING_FUTILE, /* it should be withdrawn */
};

/* Learns from an element that is wanted, and that Slurm has pending. */
enum standing obstacle_observe(struct slurm_site *site, const struct placement *placement,
                               const struct slurm_job *job);

/* Learns that Slurm has started an element. */
void obstacle_note_start(struct slurm_site *site, const struct placement *placement);

/* Learns that an attempt is over. `job` is NULL if Slurm has forgotten it. */
void obstacle_note_end(struct slurm_site *site, const struct placement *placement,
                       const struct slurm_job *job);

/* Notes that Slurm took this batch of a blocked shape. */
void obstacle_set_probe(const struct slurm_site *site, struct shape *shape, int64_t batch);

/* Ends a round in which Slurm answered. It brings the jobs' histories and site->blockage up to
 * date, and forgets the obstacles that no work is waiting for. */
void obstacle_review(struct slurm_site *site, struct slurm_status *status);
