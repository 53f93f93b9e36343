#include "engine/model/exact.h"

#include <math.h>

#define TOLERANCE 5e-6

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
    if (lattice == &lattices[LATTICE_SQUARE])
        return log1p(sqrt(q));
    /* v = e^beta - 1 solves v^3 + 3 v^2 = q on the triangular lattice, and q/v is its dual. */
    double v = sqrt(q);
    for (int step = 0; step < 50; step++)
        v -= (v * v * (v + 3) - q) / (3 * v * (v + 2));
    return log1p(lattice == &lattices[LATTICE_TRIANGULAR] ? v : q / v);
}

/* (2.10). */
static void place_on_curve(struct exact *exact, double y)
{
    exact->critical = KNOWN_TRUE;
    exact->y = y;
    exact->nu = (2 - y) / (3 - 2 * y);
    exact->alpha_over_nu = (2 - 2 * y) / (2 - y);
    exact->gamma_over_nu = 7.0 / 4;
    exact->gamma_prime_over_nu = (7 - 4 * y) / (4 - 2 * y);
    exact->specific_heat_log_power = y == 0 ? -1.5 : y == 1;
}

static void describe_potts(struct exact *exact, const struct lattice *lattice, uint32_t q,
                           double beta)
{
    static const struct {
        double nu, alpha_over_nu, gamma_over_nu, log_power;
    } by_q[] = {
        [2] = {1, 0, 7.0 / 4, 1},
        [3] = {5.0 / 6, 2.0 / 5, 26.0 / 15, 0},
        [4] = {2.0 / 3, 1, 7.0 / 4, -1.5},
    };
    bool transition = near(beta, potts_critical_beta(lattice, q));
    if (beta >= 0)
        exact->critical = known(transition && q <= 4); /* it is of first order beyond 4 */
    if (exact->critical != KNOWN_TRUE)
        return;
    exact->nu = by_q[q].nu;
    exact->alpha_over_nu = by_q[q].alpha_over_nu;
    exact->gamma_over_nu = by_q[q].gamma_over_nu;
    exact->specific_heat_log_power = by_q[q].log_power;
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

static void describe_symmetric(struct exact *exact, const struct lattice *lattice, double j,
                               double k)
{
    /* y is tested at its ends first: it grows as the square root of J - K, which would magnify
     * the rounding of typed digits. */
    if (k == 0 && near(j, potts_critical_beta(lattice, 2) / 2)) {
        place_on_curve(exact, 1);
    } else if (k >= j && near(k, j) && near(j, potts_critical_beta(lattice, 4) / 4)) {
        place_on_curve(exact, 0);
    } else if (exact->self_dual == KNOWN_TRUE && k < j) {
        place_on_curve(exact, 1 - 2 * asin(fmin(expm1(4 * k) / 2, 1)) / M_PI);
    } else if (j == 0) { /* an Ising model in sigma tau */
        describe_potts(exact, lattice, 2, 2 * k);
        exact->gamma_prime_over_nu = exact->gamma_over_nu;
        exact->gamma_over_nu = NAN;
    } else if (exact->self_dual == KNOWN_TRUE || (j > 0 && (k == 0 || k == j))) {
        exact->critical = KNOWN_FALSE;
    }
    if (exact->self_dual == KNOWN_TRUE && exact->alpha_over_nu >= 0)
        exact->direction = -1 / (2 * tanh(2 * j));
}

struct exact exact_of(const struct system *system)
{
    struct exact exact = {.y = NAN,
                          .nu = NAN,
                          .alpha_over_nu = NAN,
                          .gamma_over_nu = NAN,
                          .gamma_prime_over_nu = NAN,
                          .specific_heat_log_power = NAN,
                          .direction = NAN};
    const struct lattice *lattice = system->lattice;
    if (!lattice || !lattice->dual)
        return exact;
    const bool square = lattice == &lattices[LATTICE_SQUARE];
    const double *of = system->couplings.of;
    const double j = of[FIELD_SIGMA], jp = of[FIELD_TAU], k = of[FIELD_SIGMA_TAU];
    if (system_is_potts(system)) {
        uint32_t q = system->states[0];
        exact.self_dual = known(square && near(2 * (j + k), potts_critical_beta(lattice, q)));
        describe_potts(&exact, lattice, q, 2 * (j + k));
    } else if (system_is_ising(system)) {
        exact.self_dual = known(find_dual(&exact, j, jp, k) && square);
        if (j == jp)
            describe_symmetric(&exact, lattice, j, k);
    }
    return exact;
}
