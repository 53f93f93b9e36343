/* What a job can give, and why not. Validation, the analysis and the planner all ask here, so the
 * table in abilities.c is the one statement of which features go together. */
#pragma once

#include "engine/measure/layout.h"
#include "engine/update/algorithm.h"

enum ability {
    ANY_JOB, /* that none lacks */

    /* What a spec may ask for. */
    CAN_RUN,
    CAN_MIX_STARTS,
    CAN_HAVE_REPLICAS,
    CAN_DO_WITHOUT_SERIES,
    CAN_MEASURE_CLUSTERS,
    CAN_MEASURE_CORRELATION,
    CAN_TAKE_SNAPSHOTS,

    /* What its results may have. */
    HAS_SIZE, /* for finite-size scaling; only then is there a lattice */
    HAS_XI,
    HAS_TIMES,
    HAS_SLOW_MODE,
    HAS_SLOW_ENERGY, /* most of whose variance is in the slowest mode, at any size */
    HAS_LI_SOKAL_BOUND,
    HAS_HISTOGRAM,
    HAS_SAMPLES,
    CAN_REWEIGHT,
    ABILITY_COUNT
};

/* Where a job's averages come from, which also decides how they are reweighted. */
enum averaging {
    OVER_SWEEPS,  /* running moments; the series of several runs can be pooled */
    OVER_WEIGHTS, /* the series of one run, with its multicanonical weights divided out */
    OVER_SAMPLES, /* of the disorder, each averaged and reweighted by itself */
};

struct abilities {
    enum averaging averaging;
    const char *lacks[ABILITY_COUNT]; /* the reason, or NULL if it has that ability */
};

/* The layout may be NULL while a spec is being read. It bears on CAN_REWEIGHT alone. */
struct abilities abilities_of(const struct system *system, const struct algorithm *algorithm,
                              const struct layout *layout);

static inline bool can(const struct abilities *abilities, enum ability ability)
{
    return !abilities->lacks[ability];
}

/* Fails with ERROR_INVALID and the reason. */
bool abilities_require(const struct abilities *abilities, enum ability ability,
                       struct error *error);
