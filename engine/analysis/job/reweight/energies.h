/* The energies that couplings multiply: a configuration's log weight is theta . x plus a constant.
 * The vector x is measured in each sample, and theta follows from the couplings. So reweighting to
 * other couplings multiplies each sample by exp((theta' - theta) . x).
 *
 * Where all bonds are alike, x is the three energy channels, and theta follows from J, J' and K.
 * Where bonds have couplings of their own, x is (H, 0, 0) and theta is (-1/T, 0, 0).
 * With disorder, x goes on with the same three channels over the second bonds alone, and theta with
 * what their couplings add. Otherwise both go on with zeros.
 * In an external field, x ends with the aligned magnetizations of sigma and tau. */
#pragma once

#include "engine/measure/random_bonds.h"

enum {
    SECOND_ENERGIES = SPIN_FIELDS,
    FIELD_ENERGIES = 2 * SPIN_FIELDS,
    ENERGIES = FIELD_ENERGIES + EXTERNAL_FIELDS
};

struct vector {
    double of[ENERGIES];
};

static inline double vector_dot(struct vector a, struct vector b)
{
    double sum = 0;
    for (int i = 0; i < ENERGIES; i++)
        sum += a.of[i] * b.of[i];
    return sum;
}

/* a + factor * b */
static inline struct vector vector_add(struct vector a, double factor, struct vector b)
{
    for (int i = 0; i < ENERGIES; i++)
        a.of[i] += factor * b.of[i];
    return a;
}

/* The part of a that is at right angles to b: a - (a . b / b . b) b */
static inline struct vector vector_reject(struct vector a, struct vector b)
{
    return vector_add(a, -vector_dot(a, b) / vector_dot(b, b), b);
}

/* The distribution of x at some couplings, as far as its first two moments go. */
struct energy_spread {
    struct vector theta;
    struct vector mean;
    struct vector covariance[ENERGIES];
};

/* Whether each of the model's couplings has an energy of its own. Otherwise there is only H, and a
 * run can be reweighted in the temperature and the fields alone. */
bool energies_match_couplings(const struct system *system);

/* False for a job of stream 1 on a graph with per-bond couplings, which did not measure H. */
bool energies_are_measured(const struct system *system, const struct layout *layout);
#define ENERGY_NOT_MEASURED                                                                      \
    "under stream 1, a graph with per-bond couplings does not measure its energy; run it again " \
    "without stream"

struct vector theta_of(const struct system *system);

/* x, from a sample's channels. */
struct vector energies_of(const struct layout *layout, const struct sample *sample);
struct vector random_energies_of(const struct random_bond_places *places,
                                 const struct sample *sample);

/* Sets the magnetizations in x, if the layout has a field. energies_of does so itself. */
void field_energies_set(const struct layout *layout, const struct sample *sample, struct vector *x);

/* An energy in the user's units, as constant + slopes . x. */
struct linear_energy {
    double constant;
    struct vector slopes;
};
/* The whole of H, with any external field. */
struct linear_energy linear_energy_of(const struct system *system);
/* The fields' part of H. It is all zeros without them. */
struct linear_energy linear_field_energy_of(const struct system *system);

/* In an external field, the covariances of the magnetizations with the rest are left at 0; see
 * field_spread_complete. */
struct energy_spread energy_spread_of(const struct system *system, const struct layout *layout,
                                      const struct moments *moments);

/* The standard deviation of direction . x, which is sqrt(direction . covariance direction). */
double energy_deviation(const struct energy_spread *spread, struct vector direction);

/* How many standard deviations apart two distributions lie, along the line between them. Their
 * histograms overlap well up to 2, and hardly beyond 6. */
double energy_distance(const struct energy_spread *a, const struct energy_spread *b);

/* Whether direction . x never changed. A frozen run has equal weights all along that direction, and
 * so seems to reach everywhere, yet it knows nothing of other couplings. It must not be reweighted
 * or pooled. */
bool energy_is_frozen(const struct energy_spread *spread, struct vector direction);

/* The square of how many deviations d a run can be reweighted, but at least least^2. The squares of
 * the weights peak at 2 d, where about n exp(-2 d^2) of n independent samples lie. For that to be
 * `in_tail`, d^2 = log(n / in_tail) / 2. */
double energy_reach_squared(double independent, double in_tail, double least);

/* The same model at another temperature. A graph's own couplings are left as they are: only the
 * temperature and theta_of speak for such a system. */
struct system system_at_temperature(const struct system *system, double temperature);
