/* The spins of a lattice sorted into layers across one axis: rows or columns in two dimensions,
 * planes in three. Each layer fills whole words, and has its sites in the same order as any other.
 * So the pairs of sites at one distance along the axis are pairs of words, with no shift. */
#pragma once

#include "engine/measure/sums.h"
#include "engine/model/spin_planes.h"
#include "engine/update/isa.h"

/* How the layers across one axis are laid out. */
struct layering {
    uint32_t axis;
    enum boundary boundary;
    size_t count;   /* of layers: the side, in cells */
    size_t sites;   /* in each */
    size_t words;   /* likewise */
    size_t stretch; /* see layering_of */

    /* Unless the boundary is open, the first half of the layers follows again after the last, and
     * negated if it is antiperiodic. This is the number with those. */
    size_t extended_count;
};

struct layering layering_of(const struct geometry *geometry, uint32_t axis);

/* Room for the layers of one axis at a time. Padding within a layer is clear. */
struct layers {
    struct layering layering;
    struct field_planes fields[2]; /* sigma and tau */
    uint64_t *in_layer;            /* the sites of any one layer */
    uint8_t *word_counts;          /* for each word */

    /* A number for each layer, no larger than its sites. The copy in 16 bits is quicker to use. */
    int32_t *amounts;
    int16_t *short_amounts;
};

void layers_lay_out(struct layers *layers, const struct system *system, struct arena *arena);

/* The sites with these states of sigma and tau. */
struct joint_state {
    uint32_t of[2];
};
#define ANY_STATE UINT32_MAX
#define UNEQUAL_STATES ((struct joint_state){{ANY_STATE, ANY_STATE}}) /* of two Ising fields */

/* The work on layers, which is built once for each instruction set. */
struct layer_kernel {
    /* Sorts the spins into the layers of layers->layering. */
    void (*stack)(struct layers *layers, const struct spin_planes *spins);

    /* Compares each of the layers 0, stride, 2 stride, ... before `end` with the one `distance`
     * further on, site by site. */
    struct broken_bonds (*compare)(const struct layers *layers, size_t distance, size_t stride,
                                   size_t end);

    /* Sets `amounts` to `offset` plus `factor` times the sites of each layer that have a state. */
    void (*count)(struct layers *layers, struct joint_state state, int32_t offset, int32_t factor);

    /* The sum over the first `end` layers of the amount times that `distance` further on. */
    int64_t (*correlate)(const struct layers *layers, size_t distance, size_t end);
};

extern const struct layer_kernel portable_layer_kernel, avx2_layer_kernel, avx512_layer_kernel;
const struct layer_kernel *layer_kernel_for(enum isa isa);
