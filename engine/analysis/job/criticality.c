#include "engine/analysis/job/criticality.h"

#include <math.h>
#include <stdio.h>

#include "engine/model/exact.h"

/* "J = Jp = 0.440687, K = 0", or "beta = 1.005053", for the couplings divided by a temperature. */
static void name_couplings(const struct system *system, double temperature, char *out, size_t size)
{
    const double *of = system->couplings.of;
    const double j = of[FIELD_SIGMA] / temperature, k = of[FIELD_SIGMA_TAU] / temperature;
    if (system->scale.counts_equal_spins)
        snprintf(out, size, "beta = %.7g", 2 * (j + k));
    else if (system_is_potts(system))
        snprintf(out, size, "J/T = %.7g", j + k);
    else
        snprintf(out, size, "J = %.7g, Jp = %.7g, K = %.7g", j, of[FIELD_TAU] / temperature, k);
}

void warn_of_odd_size(const struct system *system, struct doubts *doubts)
{
    const double *of = system->couplings.of;
    const bool prefers_staggered =
        -fmin(fmin(of[0], of[1]), of[2]) > fmax(fmax(of[0], of[1]), of[2]);
    if (!system->geometry.lattice || !prefers_staggered || geometry_is_bipartite(&system->geometry))
        return;
    struct geometry doubled = system->geometry;
    geometry_resize(&doubled, 2 * doubled.size);
    if (geometry_is_bipartite(&doubled))
        doubt_raise(
            doubts, (struct doubt){WARNING_FRUSTRATION, .kind = DOUBT_GRAVE},
            "staggered order does not fit on the odd size %u, so static exponents and transitions "
            "of staggered fields leave out every odd size; use even ones",
            system->geometry.size);
}

void warn_of_wrong_lattice(const struct system *system, enum doubt_kind kind, struct doubts *doubts)
{
    const struct lattice *lattice = system->geometry.lattice, *square = &lattices[LATTICE_SQUARE];
    if (!lattice || lattice == square || system_is_disordered(system))
        return;
    struct system moved = *system;
    moved.geometry = geometry_of(square, 2);
    const struct exact there = exact_of(&moved);
    if (there.critical != KNOWN_TRUE && there.self_dual != KNOWN_TRUE)
        return;
    const double temperature = critical_temperature(lattice, system->states, system->couplings);
    char given[96], right[96], advice[200] = "its transition is not known, so find it with a scan";
    name_couplings(system, 1, given, sizeof given);
    name_couplings(system, temperature, right, sizeof right);
    if (!isnan(temperature))
        snprintf(advice, sizeof advice,
                 "its transition is at %s, which \"temperature\": \"critical\" in the model gives",
                 right);
    doubt_raise(doubts, (struct doubt){WARNING_NOT_CRITICAL, .kind = kind},
                "%s is the transition of the square lattice, and this is the %s one; %s", given,
                lattice->name, advice);
}
