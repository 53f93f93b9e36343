#include "engine/analysis/study/finder/locus.h"

#include <stdio.h>
#include <stdlib.h>

#include "engine/analysis/study/curves/curve_times.h"
#include "engine/analysis/study/scaling/expectations.h"
#include "engine/base/memory.h"

enum { VERSIONS = 7 };

#define NEAR 5 /* errors of a transition's place */

/* At a transition of first order 1/nu tends to d. Below this share of d it is plainly not. */
#define CONTINUOUS_SHARE 0.75

static bool is_hot(const struct line *line, double coupling, struct system *system)
{
    *system = line_system_at(line, system, coupling);
    return system_critical_ratio(system) < 1;
}

/* The place where the line passes its own critical temperature, by bisection. If it does not within
 * this distance of the estimate, the result is the upper end of that range. */
static double bisect(const struct transition *transition, const struct line *line, double reach,
                     struct system *there)
{
    *there = transition->largest->system;
    double ends[2] = {fmax(transition->coupling.value - reach, line->low),
                      fmin(transition->coupling.value + reach, line->high)};
    const bool starts_hot = is_hot(line, ends[0], there);
    for (int step = 0; step < 50; step++) {
        const double middle = (ends[0] + ends[1]) / 2;
        ends[is_hot(line, middle, there) != starts_hot] = middle;
    }
    return ends[0];
}

/* What is known of the transition nearest to the estimate, if that is within its errors. */
static struct exact exact_near(const struct transition *transition, const struct line *line)
{
    struct system system;
    bisect(transition, line, NEAR * transition->coupling.error, &system);
    return exact_of(&system);
}

double transition_known_place(const struct transition *transition, const struct line *line,
                              bool is_alone)
{
    const double reaches[] = {NEAR * transition->coupling.error, INFINITY};
    for (size_t i = 0; i <= is_alone; i++) {
        struct system system;
        const double place = bisect(transition, line, reaches[i], &system);
        if (!system_is_in_field(&system) && fabs(system_critical_ratio(&system) - 1) < 1e-9)
            return place;
    }
    return NAN;
}

/* Why these curves can give no dynamic exponent, or NULL. */
static const char *obstacle_to_z(const struct curve *const *curves, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (curves[i]->algorithm != curves[0]->algorithm)
            return "each algorithm has its own z_int; scan with one algorithm to get it";
    return algorithm_is_weighted(curves[0]->algorithm)
               ? "a multicanonical chain has no dynamic exponents"
               : NULL;
}

/* From the sizes that have a time at every one of the couplings. */
static void fit_z(const struct exponent_request *request, const struct curve *const *curves,
                  size_t count, const double couplings[VERSIONS], struct exponents *out)
{
    char quantity[OBSERVABLE_NAME_SIZE];
    snprintf(quantity, sizeof quantity, "tau_int.energy_%s", field_names[request->order.field]);
    const char *obstacle = obstacle_to_z(curves, count);
    struct fit_point *points = allocate(VERSIONS * count, sizeof *points);
    size_t kept = 0;
    for (size_t i = 0; !obstacle && i < count; i++) {
        bool is_whole = true;
        for (size_t version = 0; version < VERSIONS; version++) {
            const struct estimate time = curve_time_at(curves[i], quantity, couplings[version]);
            points[version * count + kept] =
                (struct fit_point){curves[i]->system.geometry.size, time.value, time.error};
            is_whole &= !isnan(time.value);
        }
        kept += is_whole;
    }
    struct point_list versions[VERSIONS];
    for (size_t version = 0; version < VERSIONS; version++)
        versions[version] = (struct point_list){kept, points + version * count};
    exponents_fit_dynamic(request, EXPONENT_Z_INT, quantity, versions, out);
    struct exponent *z = &out->of[EXPONENT_Z_INT];
    doubts_remove(&z->doubts, WARNING_NO_FIT);
    if (kept < count)
        z->note = obstacle ? obstacle
                           : "z_int leaves out the sizes that have no job with a tau_int close to "
                             "the transition, since a time cannot be reweighted";
    free(points);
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
    double couplings[VERSIONS];
    for (size_t version = 0; version < VERSIONS; version++) {
        couplings[version] =
            posterior_quantile(&transition->posterior, ((double)version + 0.5) / VERSIONS);
        struct size_table *table = &tables[version];
        *table = (struct size_table){0, rows + version * count};
        for (size_t i = 0; i < count; i++) {
            const struct curve *curve = curves[i];
            struct resampled *own = values + (version * count + i) * width;
            if (curve_values_at(curve, couplings[version], own))
                table->rows[table->count++] =
                    (struct size_row){curve->system.geometry.size,
                                      {curve->observable_count, curve->observables, own}};
        }
        usable += table->count >= 2;
    }
    const struct exponent_request request = {system, transition->order_parameter, tables, VERSIONS,
                                             true};
    if (usable == VERSIONS) {
        exponents_fit_static(&request, &transition->exponents);
        fit_z(&request, curves, count, couplings, &transition->exponents);
    }
    /* The pure power laws stand only for comparison here, so their faults draw no warning. */
    for (size_t i = 0; i < EXPONENT_COUNT; i++)
        doubts_remove(&transition->exponents.of[i].doubts, WARNING_POOR_FIT);
    free(rows);
    free(values);
    return usable == VERSIONS;
}

void transition_fit_exponents(struct transition *transition, const struct curve *const *curves,
                              size_t count, const struct line *line)
{
    const struct system system =
        line_system_at(line, &transition->largest->system, transition->coupling.value);
    const struct exact exact = exact_near(transition, line);
    if (exact.critical == KNOWN_TRUE)
        transition->order = ORDER_CONTINUOUS;
    if (!fit_exponents(transition, curves, count)) {
        doubt_add(&transition->exponents.doubts, WARNING_NO_FIT,
                  "there are no exponents, since fewer than two sizes reach every coupling at "
                  "which the transition may lie; scan in finer steps");
        return;
    }
    const struct asymptotic nu = transition->exponents.of[EXPONENT_INVERSE_NU].asymptotic;
    exponents_compare(&transition->exponents, &system, &exact, transition->largest->algorithm);
    if (transition->has_two_peaks)
        warn_of_two_peaks(&transition->exponents.doubts);
    else if (nu.value + 2 * nu.error < CONTINUOUS_SHARE * system.geometry.lattice->dimensions)
        transition->order = ORDER_CONTINUOUS;
}
