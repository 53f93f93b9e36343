/* The direct algorithm of section 3.1, as two moves.
 *
 * By (3.6) the bonds m alone are drawn exactly as in the first step of embedding. Given m, a bond
 * n needs only its own field to agree, and then has probability p1 / (p1 + p2) where m is set and
 * r1 elsewhere. It does not look at the first field, which can therefore be flipped in between.
 *
 * The paper misprints steps 1b and 1c. By (3.6), q1 = 1 - exp(-2 (J - K)) and
 * r1 = 1 - exp(-2 (J' - K)). */
#include <math.h>

#include "engine/update/algorithm.h"

/* p1 is 0 on the edge of the allowed region, where rounding may make it slightly negative. */
#define ROUNDING 1e-15

/* The couplings after the permutation and the flips (2.2) that make J and J' positive. */
struct canonical {
    double j, jp, k;
};

static struct canonical canonical_of(const struct move *second, const struct couplings *couplings)
{
    double j = couplings->of[second->held], jp = couplings->of[second->moving];
    double k = couplings->of[field_product(second->held, second->moving)];
    return (struct canonical){fabs(j), fabs(jp), (j < 0) == (jp < 0) ? k : -k};
}

static double p1_plus_p2(struct canonical c)
{
    return -expm1(-2 * (c.j + c.k));
}

static double p1(struct canonical c)
{
    return p1_plus_p2(c) + exp(-2 * (c.jp + c.k)) * expm1(-2 * (c.j - c.k));
}

static struct bond_odds second_odds(const struct move *move, const struct couplings *couplings)
{
    struct canonical c = canonical_of(move, couplings);
    bool negative = couplings->of[move->moving] < 0;
    double given_m = p1_plus_p2(c) > 0 ? p1(c) / p1_plus_p2(c) : 0;
    return (struct bond_odds){
        {probability_threshold(-expm1(-2 * (c.jp - c.k))), probability_threshold(given_m)},
        {negative, negative}};
}

static size_t direct_plan(const struct system *system, struct move moves[MAX_MOVES])
{
    size_t count = embedding_plan(system, moves);
    moves[1].follows_bonds = true;
    moves[1].odds = second_odds;
    return count;
}

static bool direct_check(const struct system *system, struct error *error)
{
    if (!embedding_check(system, error))
        return false;
    struct move moves[MAX_MOVES];
    if (direct_plan(system, moves) == 1)
        return true;
    size_t count;
    const struct couplings *all = system_couplings(system, &count);
    for (size_t i = 0; i < count; i++) {
        struct canonical c = canonical_of(&moves[1], &all[i]);
        if (fmin(c.j, c.jp) < fabs(c.k))
            return FAIL(error, ERROR_INVALID,
                        "direct needs the same two couplings to be the strongest on every bond "
                        "(J and Jp, unless q = r = 2); use embedding");
        if (p1(c) < -ROUNDING)
            return FAIL(error, ERROR_INVALID,
                        "direct needs the bond probability p1 >= 0, and these couplings give "
                        "p1 = %.3g; use embedding",
                        p1(c));
    }
    return true;
}

const struct algorithm direct_algorithm = {
    .name = "direct",
    .channels = CHANNELS_OF(CHANNEL_BONDS),
    .uses_clusters = true,
    .check = direct_check,
    .plan = direct_plan,
};
