/* One round of the Slurm back end: asks each cluster once, commits the slices that have arrived,
 * lets go of the attempts that have ended, cancels those that are not wanted, submits what is left,
 * and withdraws those that cannot start or are in the way. A trouble with one replica holds up no
 * other.
 *
 * A batch is recorded before it is submitted, and is recognised in squeue by its folder. After a
 * crash at any point it is therefore either found there, or known never to have arrived. */
#pragma once

#include "daemon/slurm/site.h"

/* It cannot fail: what goes wrong stands in out->fault, and is tried again in the next round. */
void slurm_round(struct slurm_site *site, struct slurm_status *out);
