/* Union-find that notices a cluster which winds around the lattice (Machta's method).
 *
 * Each node knows how often the way to its parent crosses each seam. A bond within one cluster
 * closes a loop, and the loop winds if those crossings do not cancel. */
#pragma once

#include <stdint.h>

#include "engine/model/lattice.h"

/* The three numbers of crossings are digits of one word, in which they add and subtract together.
 * A loop would have to wind a multiple of 1024 times to be overlooked. */
typedef uint32_t winding;
enum { WINDING_BITS = 10, WINDING_DIGIT = (1 << WINDING_BITS) - 1 };

/* One crossing of the seam of each of these axes; bit i is axis i. */
static inline winding winding_across(uint32_t axes)
{
    return (axes & 1) | (axes >> 1 & 1) << WINDING_BITS | (axes >> 2 & 1) << 2 * WINDING_BITS;
}

/* The axes whose digits are not 0. A negative digit has borrowed 1 from the next.
 *   digits  -1 0 0   are held as 1023 1023 4095, and give axis 0 alone */
static inline uint32_t winding_axes(winding loop)
{
    uint32_t axes = 0;
    for (uint32_t axis = 0; axis < MAX_DIMENSIONS; axis++) {
        axes |= (uint32_t)((loop & WINDING_DIGIT) != 0) << axis;
        loop = (loop + (WINDING_DIGIT + 1) / 2) >> WINDING_BITS;
    }
    return axes;
}

/* As in unions.h, a parent comes before its children. The windings start as zeros. */
struct winding_forest {
    uint32_t *parent;
    winding *to_parent;
};

/* Returns a node's root, and adds the way there to *way. It halves that way for the next time. */
static inline uint32_t winding_root(struct winding_forest forest, uint32_t node, winding *way)
{
    for (uint32_t parent; (parent = forest.parent[node]) != node; node = forest.parent[node]) {
        forest.parent[node] = forest.parent[parent];
        *way += forest.to_parent[node] += forest.to_parent[parent];
    }
    return node;
}

/* Adds a bond whose way from a to b is `step`. Returns the axes around which it closes a loop. */
static inline uint32_t winding_unite(struct winding_forest forest, uint32_t a, uint32_t b,
                                     winding step)
{
    winding from_a = 0, from_b = step;
    a = winding_root(forest, a, &from_a);
    b = winding_root(forest, b, &from_b);
    if (a == b)
        return winding_axes(from_b - from_a);
    const uint32_t later = a > b ? a : b;
    forest.parent[later] = a + b - later;
    forest.to_parent[later] = later == a ? from_b - from_a : from_a - from_b;
    return 0;
}
