/* Submits waiting replicas as job arrays, within whatever limits the site turns out to have. */
#pragma once

#include "daemon/slurm/site.h"

/* Submits a probe for each blocked shape that lacks one, and then up to `room` other replicas in
 * the order of the queue. It adds those that Slurm took to status->placed, and returns the room
 * that is left. Whatever keeps others waiting goes into status->fault. `lock` is the descriptor
 * that sbatch holds while it runs. */
size_t slurm_submit_waiting(struct slurm_site *site, size_t room, int lock,
                            struct slurm_status *status);

/* The first tasks of the queue that lack nothing but a place. The caller frees *out. */
bool slurm_next_in_line(struct slurm_site *site, size_t limit, struct task **out, size_t *count,
                        struct error *error);
