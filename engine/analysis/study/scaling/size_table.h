/* The observables at several sizes, and the powers of L with which they grow. */
#pragma once

#include "engine/analysis/job/order.h"
#include "engine/analysis/study/scaling/asymptotic.h"

struct size_row {
    double size;
    struct readings readings;
};

/* The readings at one set of couplings, by rising size. */
struct size_table {
    size_t count;
    struct size_row *rows;
};

/* An observable times `sign`, wherever it has an error. The caller frees the points. */
struct point_list size_table_points(const struct size_table *table, const char *name, double sign);

/* A scan's coupling may lead into the ordered phase or out of it. This is the sign, +1 or -1, that
 * makes the derivatives with respect to it positive. */
double size_table_derivative_sign(const struct size_table *table, struct order_parameter order);

/* The sets of observables that are fitted together, for the power of the first. */
enum joint_fit { JOINT_CHI, JOINT_MAGNETIZATION, JOINT_DERIVATIVES, JOINT_LARGEST_CLUSTER };

/* What a joint fit rests on, in words. */
const char *joint_fit_method(enum joint_fit fit);

/* From equally likely versions of a table; see asymptotic_power. A field that `leads` the
 * transition has smaller corrections than one that is a product of two critical ones. */
struct asymptotic size_tables_power(const struct size_table *tables, size_t count,
                                    struct order_parameter order, enum joint_fit fit,
                                    const struct system *system, bool leads, struct doubts *doubts);
