/* The spins of a lattice as planes of bits (see grid.h). */
#pragma once

#include "engine/base/lanes.h"
#include "engine/model/grid.h"
#include "engine/model/system.h"

enum { MAX_FIELD_PLANES = 8 };
_Static_assert(MAX_STATES <= 1 << MAX_FIELD_PLANES, "a field's planes must hold its states");

/* Plane i holds binary digit i of each site's state, so an Ising spin of -1 is a set bit. A field
 * with one state has no planes. Nor has sigma tau, unless q = r = 2. */
struct field_planes {
    uint32_t states;
    size_t count;
    uint64_t *of[MAX_FIELD_PLANES];
};

/* A plane's padding is clear. Whoever changes a field calls spin_planes_wrap afterwards. */
struct spin_planes {
    const struct system *system;
    struct grid grid;
    struct field_planes fields[SPIN_FIELDS];
};

/* The system must be on a lattice, and outlive the planes. All spins start in state 0. */
void spin_planes_lay_out(struct spin_planes *spins, const struct system *system,
                         struct arena *arena);

/* The bytes are those of spins.h. */
void spin_planes_load(struct spin_planes *spins, const uint8_t *bytes);
void spin_planes_save(const struct spin_planes *spins, uint8_t *bytes);

/* Copies all the planes into a store of spin_planes_words words, or back. */
size_t spin_planes_words(const struct spin_planes *spins);
void spin_planes_keep(const struct spin_planes *spins, uint64_t *store);
void spin_planes_restore(struct spin_planes *spins, const uint64_t *store);

/* Renews the margins of a field's planes. */
void spin_planes_wrap(struct spin_planes *spins, enum field field);

/* Writes `count` sites from `first` in the form of spin_of, and up to 7 more. */
void spin_planes_unpack(const struct spin_planes *spins, size_t first, size_t count, uint16_t *out);

/* For each site of these words, the bit of its neighbour in this direction. */
static ALWAYS_INLINE lanes neighbours_in(const uint64_t *plane, const struct direction *direction,
                                         size_t word)
{
    const lanes inner = lanes_shifted(plane + word, direction->offset);
    if (!direction->edge)
        return inner;
    return lanes_select(lanes_load(direction->edge + word),
                        lanes_shifted(plane + word, direction->edge_offset), inner);
}

/* The sites of these words whose spin differs from its neighbour's, or across an antiperiodic seam
 * from its negative. Sites that have no such bond hold anything.
 *   spins    0 0 1 1 1   (one periodic row; its first site's neighbour is its last)
 *   differs  1 0 1 0 0 */
static ALWAYS_INLINE lanes spins_differ(const struct spin_planes *spins, enum field field,
                                        const struct direction *direction, size_t word)
{
    const struct field_planes *planes = &spins->fields[field];
    lanes differs = {0};
    if (planes->count == 0)
        return differs;
    differs = lanes_load(planes->of[0] + word) ^ neighbours_in(planes->of[0], direction, word);
    for (size_t i = 1; i < planes->count; i++)
        differs |= lanes_load(planes->of[i] + word) ^ neighbours_in(planes->of[i], direction, word);
    if (direction->twisted && field != FIELD_SIGMA_TAU)
        differs ^= lanes_load(direction->twisted + word);
    return differs;
}
