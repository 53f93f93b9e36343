/* The update algorithms. One is either a list of cluster moves, which both paths can run, or a
 * sweep of its own on the general path. */
#pragma once

#include "engine/base/error.h"
#include "engine/measure/sample.h"
#include "engine/model/system.h"
#include "engine/update/move.h"
#include "engine/update/multicanonical/weights.h"
#include "engine/update/stream.h"

struct network;

/* What a chain learns during thermalization. It is saved with the spins. */
struct tuning {
    uint64_t clusters, flips; /* of a single-cluster chain */
    struct weights weights;   /* of a multicanonical one */
};

struct sweep {
    struct stream stream;
    uint64_t thermalization;
    struct tuning *tuning;
    struct sample *sample; /* for the algorithm's own channels */
    struct census *census; /* by field, for the first CENSUS_MOVES moves; NULL if nobody asks */

    /* Only a multicanonical chain's proposals have other values than 1 and false. */
    double scale;   /* multiplies every coupling */
    bool backwards; /* the moves, or the sites, come in reverse order */
};

/* Every plan starts with one move for each fundamental field, with the other one held. */
enum { CENSUS_MOVES = 2 };

struct algorithm {
    const char *name;
    channel_set channels; /* measured besides those of the spins */
    uint64_t min_thermalization;
    bool uses_clusters;

    /* Fails, with the reason and what to use instead, if it cannot simulate this system.
     * NULL if it can simulate any. */
    bool (*check)(const struct system *system, struct error *error);

    /* Lists the moves of one sweep, and returns their number. NULL if there are none. */
    size_t (*plan)(const struct system *system, struct move moves[MAX_MOVES]);

    /* NULL makes each move in turn, on all clusters at once. */
    void (*sweep)(struct network *network, const struct sweep *sweep);
};

extern const struct algorithm embedding_algorithm, direct_algorithm, wolff_algorithm,
    reflection_algorithm, metropolis_algorithm, multicanonical_algorithm, heat_bath_algorithm;

/* The first is the default. */
enum { MAX_ALGORITHMS = 16 };
extern const struct algorithm *const algorithms[];
extern const size_t algorithm_count;

/* Whether it flips single clusters, and so learns a tuning and counts its flips. */
static inline bool algorithm_is_tuned(const struct algorithm *algorithm)
{
    return algorithm->channels >> CHANNEL_FLIPS & 1;
}

/* Whether its samples are not canonical, and each has a weight that makes up for it. */
static inline bool algorithm_is_weighted(const struct algorithm *algorithm)
{
    return algorithm->channels >> CHANNEL_LOG_WEIGHT & 1;
}

/* After thermalization, a measurement comes with every sweep whose number is a multiple of this. */
uint64_t algorithm_measuring_interval(const struct algorithm *algorithm,
                                      const struct system *system);

/* Whether this algorithm can have learnt this tuning, in one sweep or more. */
bool tuning_is_possible(const struct algorithm *algorithm, const struct tuning *tuning);

/* For the algorithms that build on embedding. */
bool embedding_check(const struct system *system, struct error *error);
size_t embedding_plan(const struct system *system, struct move moves[MAX_MOVES]);
