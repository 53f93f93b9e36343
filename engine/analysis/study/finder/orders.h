/* All the order parameters of a scan, each with its map, and what symmetry says of them together.
 *
 * Each of sigma, tau and sigma tau is the product of the other two. So the one with the largest
 * susceptibility orders first, and the second orders with it or later. The weakest merely follows:
 * it orders with the second, whatever its own cumulant seems to do between their transitions. */
#pragma once

#include "engine/analysis/study/finder/phase_map.h"

struct mapped_order {
    struct profile profile;
    bool survives; /* see order_survives_field; if not, its map is empty */
    struct phase_map map;
};

/* The usual order parameter comes first. There are none unless the scan has two sizes. */
struct orders {
    const struct line *line;
    size_t count;
    struct mapped_order items[MAX_ORDER_PARAMETERS];
};

void orders_create(struct orders *orders, const struct curves *curves);
void orders_release(struct orders *orders);

/* The system at a coupling, or at the nearer end of the line. There must be an order parameter. */
struct system orders_system_at(const struct orders *orders, double coupling);

/* NULL if the scan does not have it. */
const struct mapped_order *orders_find(const struct orders *orders, struct order_parameter order);

/* Whether a has the larger susceptibility, or if noise hides that, the larger coupling. */
bool order_is_stronger(const struct orders *orders, const struct mapped_order *a,
                       const struct mapped_order *b, double coupling);

/* Whether both other fields are stronger, or another pattern of its own field is, and any of those
 * has yet to be well ordered: at one coupling, or somewhere in a bracket. */
bool order_follows(const struct orders *orders, const struct mapped_order *order, double coupling);
bool order_follows_across(const struct orders *orders, const struct mapped_order *order,
                          struct bracket bracket);

/* Whether symmetry makes two fields order together here: their couplings are alike within the
 * error of the place, or their product is ordered already. */
bool orders_are_tied(const struct orders *orders, const struct mapped_order *a,
                     const struct mapped_order *b, struct estimate place);

/* Whether two fields act on each other: their product has a coupling. */
bool orders_interact(const struct orders *orders, const struct mapped_order *a,
                     const struct mapped_order *b, double coupling);

/* Whether chi_a / chi_b clearly grows with L. At a common transition it would tend to a constant,
 * and between two its logarithm grows as their distance times L^(1/nu). */
bool orders_draw_apart(const struct mapped_order *a, const struct mapped_order *b, double coupling);
