#include "engine/analysis/scan/transition.h"

#include <stdlib.h>

#include "engine/analysis/scaling/expectations.h"
#include "engine/base/memory.h"

enum { VERSIONS = 7 };

/* At a transition of first order 1/nu tends to d. Below this share of d it is plainly not. */
#define CONTINUOUS_SHARE 0.75

static bool is_hot(const struct line *line, double coupling, struct system *system)
{
    line->move(line->context, coupling, system);
    return system_critical_ratio(system) < 1;
}

/* What is known of the transition nearest to the estimate, if that is within its errors. It is
 * found by bisection, on which side of its own critical temperature each place on the line lies. */
static struct exact exact_near(const struct transition *transition, const struct line *line)
{
    struct system system = transition->largest->system;
    const struct estimate place = transition->coupling;
    double ends[2] = {fmax(place.value - 5 * place.error, line->low),
                      fmin(place.value + 5 * place.error, line->high)};
    const bool starts_hot = is_hot(line, ends[0], &system);
    for (int step = 0; step < 50; step++) {
        const double middle = (ends[0] + ends[1]) / 2;
        ends[is_hot(line, middle, &system) != starts_hot] = middle;
    }
    return exact_of(&system);
}

/* The exponents are fitted at each of several places that the transition may have. Where some of
 * those lie in a gap, the rest may lie well within a phase, so there are then none. */
static bool fit_exponents(struct transition *transition, const struct curve *const *curves,
                          size_t count)
{
    const struct system *system = &transition->largest->system;
    size_t width = 0, usable = 0;
    for (size_t i = 0; i < count; i++)
        width = MAX(width, curves[i]->observable_count);
    struct resampled *values = allocate(VERSIONS * count * width, sizeof *values);
    struct size_row *rows = allocate(VERSIONS * count, sizeof *rows);
    struct size_table tables[VERSIONS];
    for (size_t version = 0; version < VERSIONS; version++) {
        const double coupling =
            posterior_quantile(&transition->posterior, ((double)version + 0.5) / VERSIONS);
        struct size_table *table = &tables[version];
        *table = (struct size_table){0, rows + version * count};
        for (size_t i = 0; i < count; i++) {
            const struct curve *curve = curves[i];
            struct resampled *own = values + (version * count + i) * width;
            if (curve_values_at(curve, coupling, own))
                table->rows[table->count++] =
                    (struct size_row){curve->system.geometry.size,
                                      {curve->observable_count, curve->observables, own}};
        }
        usable += table->count >= 2;
    }
    const struct exponent_request request = {system, transition->order, tables, VERSIONS, true};
    if (usable == VERSIONS)
        exponents_fit_static(&request, &transition->exponents);
    /* The pure power laws stand only for comparison here, so their faults draw no warning. */
    for (size_t i = 0; i < EXPONENT_COUNT; i++)
        warning_remove(&transition->exponents.of[i].warnings, WARNING_POOR_FIT);
    free(rows);
    free(values);
    return usable == VERSIONS;
}

void transition_fit_exponents(struct transition *transition, const struct curve *const *curves,
                              size_t count, const struct line *line)
{
    struct system system = transition->largest->system;
    line->move(line->context, transition->coupling.value, &system);
    const struct exact exact = exact_near(transition, line);
    if (exact.critical == KNOWN_TRUE)
        transition->kind = ORDER_CONTINUOUS;
    if (!fit_exponents(transition, curves, count)) {
        warning_add(&transition->exponents.warnings, WARNING_NO_FIT,
                    "there are no exponents, since fewer than two sizes reach every coupling at "
                    "which the transition may lie; scan in finer steps");
        return;
    }
    const struct asymptotic nu = transition->exponents.of[EXPONENT_INVERSE_NU].asymptotic;
    exponents_compare(&transition->exponents, &system, &exact, false);
    if (transition->has_two_peaks)
        warn_of_two_peaks(&transition->exponents.warnings);
    else if (nu.value + 2 * nu.error < CONTINUOUS_SHARE * system.geometry.lattice->dimensions)
        transition->kind = ORDER_CONTINUOUS;
}
