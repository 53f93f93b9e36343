/* Order parameters, and how ordered each is. */
#pragma once

#include "engine/analysis/statistics/resampled.h"
#include "engine/measure/observable.h"

struct order_parameter {
    enum field field;
    bool staggered;
};

/* Observables with their values, at one size and one set of couplings. It borrows both lists. */
struct readings {
    size_t count;
    const struct observable *observables;
    const struct resampled *values;
};

/* NULL if there is no observable of this name. */
const struct resampled *readings_find(const struct readings *readings, const char *name);

/* The observable behind a quantity. That is the quantity itself, but for xi_over_l_<field>, which
 * is xi_<field> divided by L; for that it returns true. */
bool quantity_observable(const char *quantity, char out[OBSERVABLE_NAME_SIZE]);

/* "chi" gives chi_omega or staggered_chi_omega, say. */
void order_observable(struct order_parameter order, const char *quantity,
                      char out[OBSERVABLE_NAME_SIZE]);

/* What to call its field: the one field of an Ising model is sigma, though potts stands for
 * it too. */
const char *order_field_name(const struct system *system, struct order_parameter order);

/* "sigma_tau" or "staggered_sigma", say. */
enum { ORDER_NAME_SIZE = 24 };
void order_name(const struct system *system, struct order_parameter order,
                char out[ORDER_NAME_SIZE]);

/* Whether an external field keeps the symmetry that this order would break. Only then does its
 * Binder cumulant mark a transition. Staggered Ising order breaks the symmetry of the two
 * sublattices, which every uniform field keeps. */
bool order_survives_field(const struct system *system, struct order_parameter order);

/* A lattice with an odd side has no staggered ones. */
bool readings_have_order(const struct readings *readings, struct order_parameter order);

/* No value if there is no such observable. */
struct resampled order_reading(const struct readings *readings, struct order_parameter order,
                               const char *quantity);

/* The Binder cumulant, rescaled to run from 0 in the disordered phase to 1 in the ordered one. It
 * is 0.92 at the Ising point of a square torus, and 0.70 at that of a cubic one. */
struct resampled orderedness(const struct system *system, enum field field,
                             const struct resampled *binder);

/* Below the first a field is plainly disordered, and above the second plainly ordered. */
#define PLAINLY_DISORDERED 0.1
#define PLAINLY_ORDERED 0.995

/* At a transition xi / L is about 1 at most, and in an ordered phase it grows without bound. */
#define ORDERED_XI_OVER_L 2

enum phase { PHASE_UNCLEAR, PHASE_DISORDERED, PHASE_ORDERED };

/* The phase that the readings of one size show beyond doubt, if any. */
enum phase order_plain_phase(const struct system *system, const struct readings *readings,
                             struct order_parameter order);

/* log(g / (1 - g)) of an orderedness g: nearly linear in the coupling about a transition, and ever
 * growing with L away from it. Where g is too near its ends to tell, the error is wide. */
struct resampled order_logit(const struct resampled *orderedness);

/* Every order parameter that the readings have. With `has_means`, a mean over fields with equal
 * couplings stands for those fields. The usual one comes first. Returns their number. */
enum { MAX_ORDER_PARAMETERS = 2 * SPIN_FIELDS };
size_t order_parameters(const struct readings *readings, bool has_means,
                        struct order_parameter out[MAX_ORDER_PARAMETERS]);

/* A susceptibility must be this much larger to displace an earlier one. */
#define CLEARLY_LARGER 1.2

/* The one with the largest susceptibility. Fields that are known to be critical come first, and
 * then those that are neither plainly ordered nor plainly disordered. A near tie goes to the
 * earlier. */
struct order_parameter order_leading(const struct system *system, const struct readings *readings);
