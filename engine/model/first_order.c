#include "engine/model/first_order.h"

#include <math.h>

#include "engine/base/root.h"
#include "engine/model/exact.h"
#include "engine/model/external.h"

/* On the cubic lattice, two Ising fields with J = J' order together in a jump wherever K / J is
 * between 0 and about 1.4. The jump fades towards both ends, so only this part counts as known. */
#define LEAST_K_OVER_J 0.5
#define MOST_K_OVER_J 1.25

static double potts_beta(const struct system *system)
{
    return 2 * (system->couplings.of[FIELD_SIGMA] + system->couplings.of[FIELD_SIGMA_TAU]);
}

static bool is_clean_lattice(const struct system *system)
{
    return system->geometry.lattice && !system_is_disordered(system) && !external_acts(system);
}

/* K / J of two equal ferromagnetic Ising fields on the cubic lattice; else NAN. */
static double cubic_k_over_j(const struct system *system)
{
    const double *of = system->couplings.of;
    return is_clean_lattice(system) && system->geometry.lattice->dimensions == 3 &&
                   system_is_ising(system) && of[FIELD_SIGMA] > 0 &&
                   of[FIELD_SIGMA] == of[FIELD_TAU]
               ? of[FIELD_SIGMA_TAU] / of[FIELD_SIGMA]
               : NAN;
}

bool is_known_first_order(const struct system *system)
{
    if (is_clean_lattice(system) && system_is_potts(system))
        return potts_beta(system) > 0 &&
               system->states[0] > most_continuous_states(system->geometry.lattice);
    return cubic_k_over_j(system) >= LEAST_K_OVER_J && cubic_k_over_j(system) <= MOST_K_OVER_J;
}

/* Arnold and Zhang, arXiv:hep-lat/9610032. */
bool is_weakly_first_order(const struct system *system)
{
    return cubic_k_over_j(system) > 0 && cubic_k_over_j(system) < LEAST_K_OVER_J;
}

bool is_never_first_order(const struct system *system)
{
    const struct lattice *lattice = system->geometry.lattice;
    if (!lattice || system_is_disordered(system))
        return false;
    if (external_acts(system))
        return external_forbids_transitions(system);
    if (system_is_potts(system))
        return system->states[0] == 2 || (potts_beta(system) >= 0 && !is_known_first_order(system));
    const double *of = system->couplings.of;
    const bool is_planar_and_unfrustrated =
        lattice->dimensions == 2 &&
        (lattice->sublattices != SUBLATTICES_NONE || !system_has_negative_coupling(system));
    return system_is_ising(system) && (is_planar_and_unfrustrated || of[0] * of[1] * of[2] == 0);
}

/* By the first terms of the two phases' free energies on the cubic lattice: a lone spin that
 * differs from an ordered background, and lone bonds in a disordered one. */
static bool prefers_disorder(const void *states, double beta)
{
    const double q = *(const double *)states;
    return 3 * beta + log1p((q - 1) * exp(-6 * beta)) < log(q) + 3 * log1p(expm1(beta) / q);
}

/* The last factor brings it onto multicanonical runs with 3 to 64 states. */
static double rough_cubic_beta(double q)
{
    return root_find(0.3, 3, prefers_disorder, &q) * (1 - 0.5 / (q * q));
}

/* On a plane it is Borgs and Janke's series for the square lattice. On the cubic lattice it is a
 * fit to multicanonical runs. */
static double rough_twice_tension(const struct lattice *lattice, double q)
{
    if (lattice->dimensions == 3)
        return 0.19 * pow(log(q / 2.75), 2);
    const double v = log((sqrt(sqrt(q) + 2) + sqrt(sqrt(q) - 2)) / 2);
    double sum = 0;
    for (int n = 0; n < 4; n++)
        sum += 8 * atanh(1 / (M_SQRT2 * cosh((n + 0.5) * M_PI * M_PI / (2 * v))));
    return sum;
}

struct first_order_point first_order_point_of(const struct system *system)
{
    if (system_is_potts(system)) {
        const uint32_t q = system->states[0];
        const double known = potts_critical_beta(system->geometry.lattice, q);
        const double beta = isnan(known) ? rough_cubic_beta(q) : known;
        return (struct first_order_point){potts_beta(system) / beta, !isnan(known), q, beta,
                                          rough_twice_tension(system->geometry.lattice, q)};
    }
    /* T / J, through the Ising point and multicanonical runs at K / J = 0.5, 1 and 1.25. */
    const double j = system->couplings.of[FIELD_SIGMA],
                 x = system->couplings.of[FIELD_SIGMA_TAU] / j;
    const double ratio = j * (4.5115 + 1.535 * x + 0.316 * x * x);
    return (struct first_order_point){ratio, false, 4, potts_beta(system) / ratio,
                                      fmin(x * x, 1) *
                                          rough_twice_tension(system->geometry.lattice, 4)};
}
