/* Submits waiting replicas as job arrays, within whatever limits the site turns out to have. */
#pragma once

#include "daemon/slurm/site.h"

/* Slurm's default limit on the length of an array. */
enum { SLURM_MAX_ARRAY = 1000 };

/* Submits up to `room` replicas in the order of the queue, and adds those that Slurm took to
 * status->placed. Whatever keeps others waiting goes into status->fault. `lock` is the descriptor
 * that sbatch holds while it runs. */
void slurm_submit_waiting(struct slurm_site *site, size_t room, int lock,
                          struct slurm_status *status);
