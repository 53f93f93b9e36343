/* The passes of a cluster update on bit planes. There is one kernel for each instruction set, all
 * built from the same sources, and all giving the same bits. */
#pragma once

#include "engine/update/isa.h"
#include "engine/update/move.h"
#include "engine/update/square/square.h"
#include "engine/update/stream.h"

/* A move (see move.h) with its odds. */
struct bond_rule {
    enum field moving;
    enum field held;
    const struct bond_planes *given; /* the previous move's bonds, if they set the class */
    struct bond_odds odds;
};

/* Draws the bonds, and a coin for every site. */
typedef void kernel_draw(struct square *square, const struct bond_rule *rule,
                         const struct stream *stream, const struct bond_planes *out);

/* Finds the runs, and links each to the first run of its cluster. */
typedef void kernel_label(struct square *square, const struct bond_planes *bonds);

/* Flips the two fields other than `held` in every cluster whose first site's coin is set. */
typedef void kernel_flip(struct square *square, enum field held);

/* Fills the channels that depend on the spins alone. */
typedef void kernel_measure(struct square *square, struct sample *out);

/* Fills the bond channels from the two sets of bonds. */
typedef void kernel_count_bonds(const struct square *square, struct sample *out);

struct kernel {
    kernel_draw *draw;
    kernel_label *label;
    kernel_flip *flip;
    kernel_measure *measure;
    kernel_count_bonds *count_bonds;
};

/* `isa` must be supported. */
const struct kernel *kernel_for(enum isa isa);

/* In the sources that are built for each instruction set, KERNEL(draw) is avx2_draw or the like. */
#define KERNEL_JOIN(isa, name) isa##_##name
#define KERNEL_NAME(isa, name) KERNEL_JOIN(isa, name)
#define KERNEL(name) KERNEL_NAME(KERNEL_ISA, name)

kernel_draw portable_draw, avx2_draw, avx512_draw;
kernel_label portable_label, avx2_label, avx512_label;
kernel_flip portable_flip, avx2_flip, avx512_flip;
kernel_measure portable_measure, avx2_measure, avx512_measure;
kernel_count_bonds portable_count_bonds, avx2_count_bonds, avx512_count_bonds;
