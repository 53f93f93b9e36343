/* Whether a job's errors can be believed, and what it takes to make them so. */
#pragma once

#include "engine/analysis/plan/draft.h"

/* Plans aim well past the 1000 and the 20 autocorrelation times below which results warn, so that
 * a run is seldom accepted because its autocorrelation time happened to come out short. */
enum { PLANNED_RUN_TAUS = 1600, PLANNED_THERMALIZATION_TAUS = 100 };

/* The message of the first warning that casts doubt on its errors, or NULL. */
const char *trust_doubt(const struct member *member, bool needs_decay);

/* The longest tau_int of any observable, in the sweeps that a spec counts. NAN if none is known. */
double trust_tau(const struct member *member);

/* Extends or restarts a member that has such a warning, or notes that neither would help. */
void trust_repair(struct draft *draft, size_t member);

/* Restarts a member whose thermalization is barely enough, if it is about to grow so much that this
 * costs little. A longer run may show a slower mode, and a restart would then cost all of it. */
void trust_secure(struct draft *draft, size_t member);
