/* What a replica asks of a node, and how Slurm has answered such requests. The rest of a request is
 * the operator's, and the same for all, so Slurm treats replicas of one shape alike. */
#pragma once

#include "daemon/slurm/site.h"

/* Slurm's default limit on the length of an array. */
enum { SLURM_MAX_ARRAY = 1000 };

/* See obstacle.h. Times are on the steady clock. */
struct obstacle {
    struct error cause; /* ERROR_NONE while the shape is not blocked */
    int64_t probe;      /* its batch, or 0 */
    double renew_at;    /* when a probe that Slurm has given up is replaced */
    double clear_since; /* when the probe began to wait as any job does, or 0 */
    int relapses;       /* how often it was lifted since a probe last started */
    bool matters;       /* in this round, to a replica or a job */
};

struct shape {
    uint32_t threads;
    uint64_t megabytes;
    size_t length;  /* of the next array */
    bool refused;   /* in this round, so the length does not grow */
    bool exhausted; /* refused in this round even for one replica, so other shapes get their turn */
    bool unwelcome; /* it was exhausted, and Slurm has taken none since */
    struct obstacle obstacle;
};

/* `memory` is a replica's, in bytes. The pointer lasts until a call with a new shape. */
struct shape *shape_of(struct slurm_site *site, uint32_t threads, uint64_t memory);

/* All that have been asked for. */
struct shape *shapes_of(const struct slurm_site *site, size_t *count);

bool shape_is_smallest(const struct shape *shape);

static inline bool shape_is_blocked(const struct shape *shape)
{
    return shape->obstacle.cause.kind != ERROR_NONE;
}
