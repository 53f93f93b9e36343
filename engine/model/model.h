/* The Ashkin-Teller model (Salas and Sokal, section 2): fields, couplings and named points. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The first three are the Ising fields of (2.1), each the product of the other two.
 * The rest are the means that the model's symmetries may allow. */
enum field { FIELD_SIGMA, FIELD_TAU, FIELD_SIGMA_TAU, FIELD_OMEGA, FIELD_POTTS, FIELD_COUNT };
enum { SPIN_FIELDS = 3 };
extern const char *const field_names[FIELD_COUNT];

/* J, J' and K, indexed by the field that each one couples. */
struct couplings {
    double of[SPIN_FIELDS];
};

static inline struct couplings couplings_scaled(struct couplings couplings, double factor)
{
    for (int field = 0; field < SPIN_FIELDS; field++)
        couplings.of[field] *= factor;
    return couplings;
}

/* The critical part of the self-dual curve is 0 <= y < SELF_DUAL_Y_END. */
#define SELF_DUAL_Y_END (4.0 / 3.0)

/* A row of Table 2. */
struct named_point {
    const char *name;
    struct couplings (*couplings)(void);
};
extern const struct named_point named_points[];
extern const size_t named_point_count;

/* The symmetric couplings with sinh(2 J) = exp(-2 K), which are their own duals, (2.8). */
struct couplings self_dual_couplings(double k);

/* The place y on the critical part of that curve, by (2.9) and (2.11). J = K holds exactly at y =
 * 0, and K = 0 at y = 1. */
struct couplings couplings_from_y(double y);

/* The field that is the product of two others. */
static inline enum field field_product(enum field a, enum field b)
{
    return (enum field)(FIELD_SIGMA + FIELD_TAU + FIELD_SIGMA_TAU - a - b);
}

/* The value for `field` of a quantity whose values for the three Ising fields are given:
 * (4.11) to (4.13) and (4.19) to (4.21). */
static inline double field_mean(enum field field, const double of[SPIN_FIELDS])
{
    if (field == FIELD_OMEGA)
        return (of[FIELD_SIGMA] + of[FIELD_TAU]) / 2;
    if (field == FIELD_POTTS)
        return (of[FIELD_SIGMA] + of[FIELD_TAU] + of[FIELD_SIGMA_TAU]) / 3;
    return of[field];
}
