/* Whether a job's errors can be believed, and what it takes to make them so. */
#pragma once

#include "engine/analysis/plan/draft.h"

/* The message of the first warning that casts doubt on its errors, or NULL. */
const char *trust_doubt(const struct member *member, bool needs_decay);

/* The least effort after which a job like the member with this index should be free of such
 * warnings, going by its autocorrelation times or its round trips. What it does not show yet
 * is 0. */
struct effort trust_least_effort(const struct draft *draft, size_t index);

/* The same for a new job like that member, at its size or a larger one. In a scan, `is_near` says
 * that their energies overlap, so that their times are alike. */
struct effort trust_first_effort(const struct draft *draft, size_t like, uint32_t size,
                                 bool is_near);

/* The fewest sweeps that each of many replicas of a job like that member needs after this
 * thermalization. INFINITY if it is not known to forget its start. */
double trust_least_replica(const struct draft *draft, size_t like, double thermalization);

/* Lengthens a member whose data show too little to plan from, unless it is many times as long as
 * trust takes already. Returns whether it did. */
bool trust_seek(struct draft *draft, size_t index, bool needs_series, const char *reason);

/* Extends or restarts a member that has such a warning, or notes that neither would help. */
void trust_repair(struct draft *draft, size_t index);

/* Restarts a member whose thermalization is barely enough, if it is about to grow so much that this
 * costs little. A longer run may show a slower mode, and a restart would then cost all of it. Nor
 * could it be split into replicas. This spares one that predates the target, or is so long that its
 * start no longer matters. */
void trust_secure(struct draft *draft, size_t index);

/* How a target stands. The planner and the report both ask here, so they agree on whether it is
 * met. */
struct standing {
    struct estimate estimate; /* of the goal with the largest error, or with none */
    const char *doubt; /* why some error cannot be trusted, or NULL; it borrows from the answer */
};

struct standing standing_of(const struct answer *answer, const struct goal *goals, size_t count);

static inline bool standing_meets(const struct standing *standing, double wanted_error)
{
    return standing->estimate.error <= wanted_error && !standing->doubt;
}
