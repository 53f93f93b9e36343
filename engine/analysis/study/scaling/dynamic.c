#include "engine/analysis/study/scaling/dynamic.h"

#include "engine/analysis/statistics/series/slow_mode.h"

/* The exponents share much of their noise, so chance all but never parts them by this much. */
enum { DIFFERENT_SIGMAS = 3 };

static const struct exponent *with_value(const struct exponents *all, const char *name)
{
    const struct exponent *found = exponents_find(all, name);
    return found && found->asymptotic.estimate.error > 0 ? found : NULL;
}

static bool differ(const struct exponent *a, const struct exponent *b)
{
    if (!b)
        return false;
    const struct estimate x = a->asymptotic.estimate, y = b->asymptotic.estimate;
    return fabs(x.value - y.value) > DIFFERENT_SIGMAS * hypot(x.error, y.error);
}

void warn_of_z_int(struct exponents *all, const struct exponent_request *request)
{
    const struct exponent *z_int = with_value(all, "z_int"), *z_exp = with_value(all, "z_exp"),
                          *z_variational = with_value(all, "z_variational");
    if (!z_int)
        return;
    const char *cause = request->abilities->lacks[HAS_SLOW_ENERGY];
    if (!cause && !differ(z_int, z_variational) && !differ(z_int, z_exp))
        return;
    if (!cause)
        cause = "the slowest mode's share of the energy still changes at these sizes";

    struct doubts *doubts = &all->items[z_int - all->items].doubts;
    doubts_remove(doubts, WARNING_CROSSOVER); /* this one says more */
    const struct estimate own = z_int->asymptotic.estimate;
    const struct exponent *slowest = z_variational ? z_variational : z_exp;
    if (slowest)
        doubt_add(
            doubts, WARNING_CROSSOVER,
            "z_int = %.3f +- %.3f is not the dynamic exponent z: %s. Quote %s = %.3f +- %.3f, "
            "which is that of the slowest mode",
            own.value, own.error, cause, slowest->name, slowest->asymptotic.estimate.value,
            slowest->asymptotic.estimate.error);
    else
        doubt_add(doubts, WARNING_CROSSOVER,
                  "z_int = %.3f +- %.3f is not the dynamic exponent z: %s. Run a study of these "
                  "sizes at the critical point, each for over %d autocorrelation times, and quote "
                  "its %s",
                  own.value, own.error, cause, TAUS_FOR_SLOW_MODE,
                  can(request->abilities, HAS_SLOW_MODE) ? "z_variational" : "z_exp");
}
