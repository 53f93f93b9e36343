/* The passes of a cluster move on planes of bits, in the order in which they run. There is one
 * kernel for each instruction set, all built from the same sources, and all giving the same bits.
 * Within a pass, different tiles or bands may be worked on at the same time. */
#pragma once

#include "engine/measure/census.h"
#include "engine/measure/plane_sums.h"
#include "engine/update/ghost.h"
#include "engine/update/isa.h"
#include "engine/update/move.h"
#include "engine/update/planes/clusters.h"
#include "engine/update/stream.h"

/* A move (see move.h) with its odds. */
struct bond_rule {
    enum field moving;
    enum field held;
    const struct bond_planes *given; /* the previous move's bonds, if they set the class */
    struct bond_odds odds[2];        /* under each set of couplings; see struct system */
};

/* Draws the bonds of a stretch of tiles, marks where runs start, and deals the coins. */
typedef void kernel_draw(struct clusters *clusters, const struct bond_rule *rule,
                         const struct stream *stream, const struct bond_planes *out,
                         size_t first_tile, size_t end_tile);

/* Numbers a band's runs, and unites them across the bonds that have both ends in the band. */
typedef void kernel_label(struct clusters *clusters, struct band *band,
                          const struct bond_planes *bonds);

/* Unites runs across the bonds between different bands, on one thread. */
typedef void kernel_join(struct clusters *clusters, const struct bond_planes *bonds);

/* The next three run only for a census. This one unites runs across the bonds that wrap around the
 * lattice, on one thread, and returns the axes around which a cluster winds. */
typedef uint32_t kernel_wind(struct clusters *clusters, const struct bond_planes *bonds);

/* Gives each run of a band the size of its tree within the band, and a root twice that. */
typedef void kernel_weigh(struct clusters *clusters, const struct band *band);

/* Counts the clusters whose roots lie in a band, and the band's bonds. */
typedef struct census kernel_tally(struct clusters *clusters, const struct band *band,
                                   const struct bond_rule *rule, const struct bond_planes *bonds);

/* Only in an external field: deals each cluster the coins that the ghost chooses, on one thread.
 * It works in `pulls`, which have an entry for each run and one more. */
typedef void kernel_choose(struct clusters *clusters, struct ghost *ghost,
                           int32_t *const pulls[EXTERNAL_FIELDS], const struct stream *stream);

/* See external_log_weight. */
typedef double kernel_ghost_log_weight(const struct spin_planes *spins);

/* Changes the moving field in each cluster of a band as its coins say, and sigma tau with it so
 * that the held field stays as it is. The caller renews the fields' margins. */
typedef void kernel_flip(struct clusters *clusters, const struct band *band,
                         const struct bond_rule *rule);

/* Counts a band's bonds that are in the first set, in the second, and in both. */
typedef void kernel_count_bonds(const struct clusters *clusters, const struct band *band,
                                uint64_t out[3]);

struct kernel {
    kernel_draw *draw;
    kernel_label *label;
    kernel_join *join;
    kernel_flip *flip;
    kernel_count_bonds *count_bonds;
    plane_count *count;
    kernel_wind *wind;
    kernel_weigh *weigh;
    kernel_tally *tally;
    plane_count_broken *count_broken;
    kernel_choose *choose;
    kernel_ghost_log_weight *ghost_log_weight;
};

/* `isa` must be supported. */
const struct kernel *kernel_for(enum isa isa);

kernel_draw portable_draw, avx2_draw, avx512_draw;
kernel_label portable_label, avx2_label, avx512_label;
kernel_join portable_join, avx2_join, avx512_join;
kernel_flip portable_flip, avx2_flip, avx512_flip;
kernel_count_bonds portable_count_bonds, avx2_count_bonds, avx512_count_bonds;
kernel_wind portable_wind, avx2_wind, avx512_wind;
kernel_weigh portable_weigh, avx2_weigh, avx512_weigh;
kernel_tally portable_tally, avx2_tally, avx512_tally;
kernel_choose portable_choose, avx2_choose, avx512_choose;
kernel_ghost_log_weight portable_ghost_log_weight, avx2_ghost_log_weight, avx512_ghost_log_weight;
