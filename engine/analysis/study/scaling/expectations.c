#include "engine/analysis/study/scaling/expectations.h"

/* Corrections slower than this hardly fade over any sizes that can be run. */
#define NEARLY_MARGINAL 0.5

static const char *heat_note(const struct exact *exact)
{
    if (exact->alpha_over_nu < 0)
        return "C_H stays finite here, so a pure power law does not measure the exact exponent";
    if (exact->specific_heat_log_power > 0)
        return "C_H grows as log L, so a pure power law gives a small positive exponent";
    if (exact->specific_heat_log_power < 0)
        return "C_H grows as L log^-3/2 L, so a pure power law gives less than 1";
    return NULL;
}

static double exact_gamma(const struct exact *exact, const struct exponent *exponent)
{
    const enum field field = exponent->order.field;
    return exact->gamma_over_nu[field < FIELD_OMEGA ? field : FIELD_SIGMA];
}

void exponents_compare(struct exponents *exponents, const struct system *system,
                       const struct exact *exact, const struct algorithm *algorithm)
{
    struct exponent *of = exponents->of;
    of[EXPONENT_GAMMA].exact = exact_gamma(exact, &of[EXPONENT_GAMMA]);
    of[EXPONENT_GAMMA_PRIME].exact = exact_gamma(exact, &of[EXPONENT_GAMMA_PRIME]);
    of[EXPONENT_ALPHA].exact = exact->alpha_over_nu;
    of[EXPONENT_ALPHA].note = heat_note(exact);
    of[EXPONENT_INVERSE_NU].exact = 1 / exact->nu;
    if (!system->graph) {
        const double d = system->geometry.lattice->dimensions;
        of[EXPONENT_BETA].exact = (d - of[EXPONENT_GAMMA].exact) / 2;
        of[EXPONENT_FRACTAL].exact = d - of[EXPONENT_BETA].exact;
    }
    /* Li and Sokal's bound holds where a sweep updates every cluster, at one temperature. */
    if (!algorithm->sweep && !algorithm_is_weighted(algorithm))
        of[EXPONENT_Z_INT].lower_bound = of[EXPONENT_Z_EXP].lower_bound =
            of[EXPONENT_Z_VARIATIONAL].lower_bound = exact->alpha_over_nu;

    if (system_is_disordered(system))
        doubt_add(&exponents->doubts, WARNING_CORRECTIONS_TO_SCALING,
                  "with disorder, exponents cross over from those of the clean model, slowly if "
                  "it is weak and logarithmically for the 2D Ising model, so even the asymptotic "
                  "errors may be too small");
    else if (exact->correction == 0)
        doubt_add(&exponents->doubts, WARNING_CORRECTIONS_TO_SCALING,
                  "at the 4-state Potts point, powers of log L multiply every power of L. No range "
                  "of sizes that can be run shows the true exponents, and even the asymptotic "
                  "errors are too small; the ansatz power_log fits such a form");
    else if (exact->correction < NEARLY_MARGINAL)
        doubt_add(&exponents->doubts, WARNING_CORRECTIONS_TO_SCALING,
                  "this close to the 4-state Potts point, corrections to scaling fade only as "
                  "L^-%.2f, so even the asymptotic errors may be too small",
                  exact->correction);
}
