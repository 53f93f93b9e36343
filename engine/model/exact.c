#include "engine/model/exact.h"

#include <math.h>

#include "engine/base/root.h"
#include "engine/model/disorder.h"
#include "engine/model/external.h"

#define TOLERANCE 5e-6

/* J / T_c of the cubic Ising model (Ferrenberg, Xu and Landau, arXiv:1806.03558), and beta at the
 * cubic 3-state Potts transition (Janke and Villanova, arXiv:hep-lat/9612008). */
#define CUBIC_ISING 0.221654626
#define CUBIC_POTTS_3 0.550565

static bool near(double a, double b)
{
    return fabs(a - b) < TOLERANCE;
}

static enum knowledge known(bool truth)
{
    return truth ? KNOWN_TRUE : KNOWN_FALSE;
}

double potts_critical_beta(const struct lattice *lattice, uint32_t q)
{
    if (lattice == &lattices[LATTICE_CUBIC])
        return q == 2 ? 2 * CUBIC_ISING : q == 3 ? CUBIC_POTTS_3 : NAN;
    if (lattice == &lattices[LATTICE_SQUARE])
        return log1p(sqrt(q));
    /* v = e^beta - 1 solves v^3 + 3 v^2 = q on the triangular lattice, and q/v is its dual. */
    double v = sqrt(q);
    for (int step = 0; step < 50; step++)
        v -= (v * v * (v + 3) - q) / (3 * v * (v + 2));
    return log1p(lattice == &lattices[LATTICE_TRIANGULAR] ? v : q / v);
}

uint32_t most_continuous_states(const struct lattice *lattice)
{
    return lattice->dimensions == 2 ? 4 : 2;
}

/* Two Ising fields' couplings, after the permutations and sublattice flips (2.2) that bring them
 * nearest to J = J' >= 0. Field i here is field `original[i]` of the user's. */
struct canonical {
    double j, jp, k;
    enum field original[SPIN_FIELDS];
};

static struct canonical canonical_of(struct couplings couplings, bool may_flip)
{
    const double *of = couplings.of;
    enum field odd = FIELD_SIGMA_TAU;
    if (fabs(of[FIELD_SIGMA]) != fabs(of[FIELD_TAU])) {
        for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++)
            odd = of[field] == 0 && of[FIELD_SIGMA_TAU] != 0 ? field : odd;
        for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++)
            odd = fabs(of[1 - field]) == fabs(of[FIELD_SIGMA_TAU]) ? field : odd;
    }
    const enum field a = odd == FIELD_SIGMA ? FIELD_TAU : FIELD_SIGMA, b = field_product(a, odd);
    struct canonical c = {of[a], of[b], of[odd], {a, b, odd}};
    if (may_flip) {
        c.k = c.j * c.jp == 0 ? fabs(c.k) : c.j * c.jp < 0 ? -c.k : c.k;
        c.j = fabs(c.j);
        c.jp = fabs(c.jp);
    }
    return c;
}

/* The exponents along the self-dual curve as functions of y, (2.10). */
static void place_on_curve(struct exact *exact, const struct canonical *c, double y)
{
    exact->critical = KNOWN_TRUE;
    exact->y = y;
    exact->nu = (2 - y) / (3 - 2 * y);
    exact->alpha_over_nu = (2 - 2 * y) / (2 - y);
    exact->gamma_over_nu[c->original[0]] = exact->gamma_over_nu[c->original[1]] = 7.0 / 4;
    exact->gamma_over_nu[c->original[2]] = (7 - 4 * y) / (4 - 2 * y);
    exact->specific_heat_log_power = y == 0 ? -1.5 : y == 1;
    exact->correction = 2 - 2 * exact->alpha_over_nu;
}

static void describe_potts(struct exact *exact, const struct lattice *lattice, uint32_t q,
                           double beta, enum field field)
{
    static const struct {
        double nu, alpha_over_nu, gamma_over_nu, log_power, correction;
    } by_q[] = {
        [2] = {1, 0, 7.0 / 4, 1, 2},
        [3] = {5.0 / 6, 2.0 / 5, 26.0 / 15, 0, 4.0 / 5},
        [4] = {2.0 / 3, 1, 7.0 / 4, -1.5, 0},
    };
    if (beta < 0)
        return;
    exact->critical =
        known(q <= most_continuous_states(lattice) && near(beta, potts_critical_beta(lattice, q)));
    if (exact->critical != KNOWN_TRUE || lattice->dimensions != 2)
        return;
    exact->nu = by_q[q].nu;
    exact->alpha_over_nu = by_q[q].alpha_over_nu;
    exact->gamma_over_nu[field] = by_q[q].gamma_over_nu;
    exact->specific_heat_log_power = by_q[q].log_power;
    exact->correction = by_q[q].correction;
}

/* Returns whether the couplings are their own duals. */
static bool find_dual(struct exact *exact, double j, double jp, double k)
{
    const double w[4] = {1, exp(-2 * (jp + k)), exp(-2 * (j + k)), exp(-2 * (j + jp))};
    const double d[4] = {w[0] + w[1] + w[2] + w[3], w[0] + w[1] - w[2] - w[3],
                         w[0] - w[1] + w[2] - w[3], w[0] - w[1] - w[2] + w[3]};
    exact->has_dual = d[1] > 0 && d[2] > 0 && d[3] > 0;
    exact->dual = (struct couplings){{log(d[0] * d[1] / (d[2] * d[3])) / 4,
                                      log(d[0] * d[2] / (d[1] * d[3])) / 4,
                                      log(d[0] * d[3] / (d[1] * d[2])) / 4}};
    return near(w[0], w[1] + w[2] + w[3]);
}

static void describe_symmetric(struct exact *exact, const struct lattice *lattice,
                               const struct canonical *c)
{
    const double j = c->j, k = c->k;
    const bool planar = lattice->dimensions == 2;
    const bool self_dual =
        lattice == &lattices[LATTICE_SQUARE] && find_dual(&(struct exact){0}, j, j, k);
    /* y is tested at its ends first: it grows as the square root of J - K, which would magnify
     * the rounding of typed digits. */
    if (k == 0 && near(j, potts_critical_beta(lattice, 2) / 2)) {
        exact->critical = KNOWN_TRUE;
        if (planar)
            place_on_curve(exact, c, 1);
    } else if (k >= j && near(k, j) && near(j, potts_critical_beta(lattice, 4) / 4)) {
        place_on_curve(exact, c, 0);
    } else if (self_dual && k < j) {
        place_on_curve(exact, c, 1 - 2 * asin(fmin(expm1(4 * k) / 2, 1)) / M_PI);
    } else if (j == 0) { /* an Ising model in the third field */
        describe_potts(exact, lattice, 2, 2 * k, c->original[2]);
    } else if (self_dual || (j > 0 && (k == 0 || k == j)) ||
               (lattice == &lattices[LATTICE_SQUARE] && fabs(k) < j)) {
        exact->critical = KNOWN_FALSE;
    }
}

/* Two Ising models that do not interact, of which at most one is critical. */
static void describe_decoupled(struct exact *exact, const struct lattice *lattice,
                               const struct canonical *c)
{
    describe_potts(exact, lattice, 2, 2 * c->j, c->original[0]);
    if (exact->critical != KNOWN_TRUE)
        describe_potts(exact, lattice, 2, 2 * c->jp, c->original[1]);
}

struct exact exact_of(const struct system *system)
{
    struct exact exact = {.y = NAN,
                          .nu = NAN,
                          .alpha_over_nu = NAN,
                          .gamma_over_nu = {NAN, NAN, NAN},
                          .specific_heat_log_power = NAN,
                          .correction = NAN,
                          .direction = NAN};
    const struct lattice *lattice = system->geometry.lattice;
    if (!lattice)
        return exact;
    if (external_acts(system)) {
        exact.critical = external_forbids_transitions(system) ? KNOWN_FALSE : UNKNOWN;
        return exact;
    }
    if (system_is_disordered(system)) { /* It changes the exponents, or adds logarithms to them. */
        const double ratio = disorder_self_dual_temperature(system);
        if (!isnan(ratio))
            exact.self_dual = exact.critical = known(near(ratio, 1));
        if (system->sets[0].of[FIELD_SIGMA] == system->sets[1].of[FIELD_SIGMA])
            exact.critical = UNKNOWN; /* Equal sets may leave a transition of first order. */
        return exact;
    }
    const bool square = lattice == &lattices[LATTICE_SQUARE], planar = lattice->dual != NULL;
    const bool may_flip = system_is_bipartite(system);
    const double *of = system->couplings.of;
    const double j = of[FIELD_SIGMA], jp = of[FIELD_TAU], k = of[FIELD_SIGMA_TAU];
    if (system_is_potts(system)) {
        const uint32_t q = system->states[0];
        const double beta = 2 * (j + k);
        if (planar)
            exact.self_dual = known(square && near(beta, potts_critical_beta(lattice, q)));
        describe_potts(&exact, lattice, q, q == 2 && may_flip ? fabs(beta) : beta, FIELD_SIGMA);
    } else if (system_is_ising(system)) {
        if (planar)
            exact.self_dual = known(find_dual(&exact, j, jp, k) && square);
        const struct canonical c = canonical_of(system->couplings, may_flip);
        if (c.j == c.jp)
            describe_symmetric(&exact, lattice, &c);
        else if (c.k == 0)
            describe_decoupled(&exact, lattice, &c);
        if (j == jp && exact.self_dual == KNOWN_TRUE && exact.alpha_over_nu >= 0)
            exact.direction = -1 / (2 * tanh(2 * j));
    }
    return exact;
}

/* Whether sinh(2 J / T) <= exp(-2 K / T). With equality that is (2.8). */
static bool is_above_self_dual(const void *couplings, double temperature)
{
    const double *jk = couplings;
    return !(log(sinh(2 * jk[0] / temperature)) + 2 * jk[1] / temperature > 0);
}

/* For |K| < J. */
static double self_dual_temperature(double j, double k)
{
    return root_find(4 * j, 0, is_above_self_dual, (double[]){j, k});
}

double critical_temperature(const struct lattice *lattice, const uint32_t states[2],
                            struct couplings couplings)
{
    const bool may_flip = lattice->sublattices != SUBLATTICES_NONE;
    const struct canonical c = canonical_of(couplings, may_flip);
    double temperature = NAN;
    if (states[1] == 1) {
        const double beta = 2 * (couplings.of[FIELD_SIGMA] + couplings.of[FIELD_SIGMA_TAU]);
        temperature = (states[0] == 2 && may_flip ? fabs(beta) : beta) /
                      potts_critical_beta(lattice, states[0]);
    } else if (states[0] != 2 || states[1] != 2 || c.j != c.jp) {
        return NAN;
    } else if (c.j == 0 || c.k == 0) {
        temperature = 2 * (c.j + c.k) / potts_critical_beta(lattice, 2);
    } else if (c.j == c.k) {
        temperature = 4 * c.j / potts_critical_beta(lattice, 4);
    } else if (lattice == &lattices[LATTICE_SQUARE] && fabs(c.k) < c.j) {
        temperature = self_dual_temperature(c.j, c.k);
    }
    return temperature > 0 ? temperature : NAN;
}

double system_critical_ratio(const struct system *system)
{
    if (!system->geometry.lattice || external_acts(system))
        return NAN;
    return system_is_disordered(system)
               ? disorder_self_dual_temperature(system)
               : critical_temperature(system->geometry.lattice, system->states, system->couplings);
}
