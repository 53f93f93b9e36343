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

/* Draws the bonds of a stretch of tiles, marks where runs start, and tosses a coin for each site.
 */
typedef void kernel_draw(struct square *square, const struct bond_rule *rule,
                         const struct stream *stream, const struct bond_planes *out,
                         size_t first_tile, size_t end_tile);

/* Links each of a band's runs to the first run of its cluster. With several bands, the bonds from
 * their first rows upwards are left to seams_join. */
typedef void kernel_label(struct square *square, const struct band *band,
                          const struct bond_planes *bonds);

/* Flips the two fields other than `held` in every cluster whose first site's coin is set. The
 * caller renews their margins. */
typedef void kernel_flip(struct square *square, const struct band *band, enum field held);

/* Fills a band's census and its row counts. */
typedef void kernel_count(struct square *square, struct band *band, bool with_bonds);

/* Turns all bands' counts into a sample. */
typedef void kernel_measure(struct square *square, struct sample *out);

struct kernel {
    kernel_draw *draw;
    kernel_label *label;
    kernel_flip *flip;
    kernel_count *count;
    kernel_measure *measure;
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
kernel_count portable_count, avx2_count, avx512_count;
