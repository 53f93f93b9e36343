#include "engine/analysis/study/settling.h"

#include "engine/analysis/study/scaling/crossover.h"
#include "engine/base/memory.h"
#include "engine/model/first_order.h"

#define IMPOSSIBLE 3 /* errors */

/* Corrections slower than L^-omega with this omega hardly fade over any sizes that can be run. */
#define NEARLY_MARGINAL 0.5

/* As shares of d. 1/nu is 3/4 at the 4-state Potts point, where transitions turn to first order,
 * and at sizes that can be run it seems to be about 2/3 on both sides of that point. */
#define MULTICRITICAL_SHARE 0.625
#define CONTINUOUS_SHARE 0.75

/* The drift of 1/nu is carried on over so many e-folds of L. */
#define HORIZON 2

static struct estimate estimate_of(const struct exponents *all, const char *name)
{
    const struct exponent *exponent = exponents_find(all, name);
    return exponent ? exponent->asymptotic.estimate : NO_ESTIMATE;
}

/* eta = 2 - gamma/nu is never negative, but at a jump both powers tend to d. */
static void check_possible(struct exponents *all, double size)
{
    static const char *const names[] = {"one_over_nu", "gamma_over_nu"};
    const double most[] = {all->dimensions, 2};
    for (size_t i = 0; i < LENGTH(names); i++) {
        const struct estimate found = estimate_of(all, names[i]);
        if (fmax(-found.value, found.value - most[i]) > IMPOSSIBLE * found.error)
            warn_of_crossover(&all->doubts, (struct doubt){.kind = DOUBT_CHANCE}, size,
                              "%s is %.3g, but at a critical point it lies between 0 and %g, so no "
                              "exponent can be trusted",
                              names[i], found.value, most[i]);
    }
}

/* These follow from the model, so no data can clear them. */
static void warn_of_known_crossover(const struct exponent_request *request, double size,
                                    struct doubts *doubts)
{
    const struct doubt remark = {WARNING_CORRECTIONS_TO_SCALING, .kind = DOUBT_REMARK},
                       grave = {WARNING_CORRECTIONS_TO_SCALING, .kind = DOUBT_GRAVE};
    const double omega = request->exact.correction;
    if (can(request->abilities, HAS_SAMPLES))
        doubt_raise(doubts, remark,
                    "with disorder, exponents cross over from those of the clean model, slowly if "
                    "it is weak and logarithmically for the 2D Ising model, so even the asymptotic "
                    "errors may be too small");
    else if (omega == 0)
        doubt_raise(
            doubts, grave,
            "at the 4-state Potts point, powers of log L multiply every power of L. No range "
            "of sizes that can be run shows the true exponents, and even the asymptotic "
            "errors are too small; the ansatz power_log fits such a form");
    else if (omega < NEARLY_MARGINAL)
        doubt_raise(doubts, grave,
                    "this close to the 4-state Potts point, corrections to scaling fade only as "
                    "L^-%.2f, so even the asymptotic errors may be too small",
                    omega);
    if (size > 0 && omega < NEARLY_MARGINAL)
        warn_of_crossover(doubts, grave, size,
                          "all exponents drift slowly with L at and near the 4-state Potts point");
    if (size > 0 && is_weakly_first_order(request->system))
        warn_of_crossover(doubts, grave, size,
                          "this transition is believed to be weakly of first order, so all "
                          "exponents are on their way from those of the Ising model to a jump");
}

bool settling_check(const struct exponent_request *request, struct exponents *all)
{
    const struct size_table *table = request->tables;
    const double size =
        request->wants_asymptotic && table->count > 0 ? table->rows[table->count - 1].size : 0;
    const struct estimate inverse_nu = estimate_of(all, "one_over_nu");
    check_possible(all, size);
    if (request->exact.critical != KNOWN_TRUE &&
        inverse_nu.value - inverse_nu.error > MULTICRITICAL_SHARE * all->dimensions)
        warn_of_crossover(&all->doubts, (struct doubt){.kind = DOUBT_CHANCE}, size,
                          "one_over_nu is %.3g, as it is near a multicritical point or at a weak "
                          "transition of first order, where all exponents drift slowly with L",
                          inverse_nu.value);
    const struct exponent *nu = exponents_find(all, "one_over_nu");
    const bool is_clear = !doubt_find(&all->doubts, WARNING_CROSSOVER) &&
                          !(nu && doubt_find(&nu->doubts, WARNING_CROSSOVER));
    warn_of_known_crossover(request, size, &all->doubts);
    /* One warning for all says enough. */
    for (size_t i = 0; i < all->count && doubt_find(&all->doubts, WARNING_CROSSOVER); i++)
        doubts_remove(&all->items[i].doubts, WARNING_CROSSOVER);
    return is_clear;
}

bool settles_below_first_order(const struct exponents *all)
{
    const struct exponent *nu = exponents_find(all, "one_over_nu");
    if (!nu || nu->effective.count < 2 || doubt_find(&all->doubts, WARNING_CROSSOVER))
        return false;
    const struct fit_point first = nu->effective.items[0],
                           last = nu->effective.items[nu->effective.count - 1];
    const double drift = (last.value - first.value + 2 * hypot(first.error, last.error)) /
                         log(last.size / first.size);
    const struct estimate now = nu->asymptotic.estimate;
    return now.value + fmax(HORIZON * drift, 2 * now.error) < CONTINUOUS_SHARE * all->dimensions;
}
