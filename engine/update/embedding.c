/* The embedding algorithm of section 3.2, and its extension by the clock reflections. */
#include <math.h>

#include "engine/update/algorithm.h"

/* With the held field fixed, the moving one has the coupling J + K on a bond where the held spins
 * agree, and J - K where they differ, (3.11). */
static double effective_coupling(const struct move *move, const struct couplings *couplings,
                                 bool held_differs)
{
    double cross = couplings->of[field_product(move->moving, move->held)];
    return couplings->of[move->moving] + (held_differs ? -cross : cross);
}

/* A bond is set with the probability 1 - exp(-2 |that coupling|). */
static struct bond_odds embedding_odds(const struct move *move, const struct couplings *couplings)
{
    struct bond_odds odds;
    for (int differs = 0; differs < 2; differs++) {
        double coupling = effective_coupling(move, couplings, differs);
        odds.threshold[differs] = probability_threshold(-expm1(-2 * fabs(coupling)));
        odds.antiferromagnetic[differs] = coupling < 0;
    }
    return odds;
}

size_t embedding_plan(const struct system *system, struct move moves[MAX_MOVES])
{
    enum field fields[2];
    system_fundamental_fields(system, fields);
    moves[0] = (struct move){fields[0], fields[1], false, embedding_odds};
    moves[1] = (struct move){fields[1], fields[0], false, embedding_odds};
    return system_spins_per_site(system);
}

bool embedding_check(const struct system *system, struct error *error)
{
    struct move moves[MAX_MOVES];
    size_t move_count = system_is_ising(system) ? 0 : embedding_plan(system, moves), count;
    const struct couplings *all = system_couplings(system, &count);
    for (const struct move *move = moves; move < moves + move_count; move++) {
        bool held_can_differ = system->states[move->held] > 1;
        for (size_t i = 0; i < count && system->states[move->moving] > 2; i++)
            if (effective_coupling(move, &all[i], false) < 0 ||
                effective_coupling(move, &all[i], held_can_differ) < 0)
                return FAIL(error, ERROR_INVALID,
                            "clusters of a field with %u states need %s on every bond; "
                            "use metropolis",
                            system->states[move->moving],
                            !held_can_differ              ? "a ferromagnetic coupling"
                            : move->moving == FIELD_SIGMA ? "J >= |K|"
                                                          : "Jp >= |K|");
    }
    return true;
}

const struct algorithm embedding_algorithm = {
    .name = "embedding",
    .uses_clusters = true,
    .check = embedding_check,
    .plan = embedding_plan,
};

static bool reflection_check(const struct system *system, struct error *error)
{
    if (!system_is_ising(system) || !system_couples_alike(system, FIELD_OMEGA))
        return FAIL(error, ERROR_INVALID,
                    "reflection exchanges sigma and tau, so it needs J = Jp and q = r = 2; "
                    "use embedding");
    return true;
}

/* The reflections (3.12) flip sigma and tau together: one on the sites where they differ, the
 * other where they agree. No bond (3.16) joins the two kinds of site, so both are one move, of
 * sigma with sigma tau held. */
static size_t reflection_plan(const struct system *system, struct move moves[MAX_MOVES])
{
    (void)system;
    moves[0] = (struct move){FIELD_SIGMA, FIELD_TAU, false, embedding_odds};
    moves[1] = (struct move){FIELD_TAU, FIELD_SIGMA, false, embedding_odds};
    moves[2] = (struct move){FIELD_SIGMA, FIELD_SIGMA_TAU, false, embedding_odds};
    return 3;
}

const struct algorithm reflection_algorithm = {
    .name = "reflection",
    .uses_clusters = true,
    .check = reflection_check,
    .plan = reflection_plan,
};
