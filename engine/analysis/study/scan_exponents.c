#include "engine/analysis/study/scan_exponents.h"

#include <stdlib.h>

#include "engine/analysis/study/curves/curve_times.h"
#include "engine/analysis/study/curves/track.h"
#include "engine/analysis/study/scaling/crossover.h"
#include "engine/analysis/study/settling.h"
#include "engine/base/memory.h"
#include "engine/base/root.h"

#define NEAR 5 /* errors of a transition's place */

struct critical_search {
    const struct line *line;
    const struct system *like;
    bool starts_hot;
};

static bool is_hot(const struct critical_search *search, double coupling)
{
    const struct system system = line_system_at(search->line, search->like, coupling);
    return system_critical_ratio(&system) < 1;
}

static bool is_on_first_side(const void *context, double coupling)
{
    const struct critical_search *search = context;
    return is_hot(search, coupling) == search->starts_hot;
}

/* The place where the line passes its own critical temperature. If it does not within this distance
 * of the estimate, the result is the upper end of that range. */
static double critical_place(const struct transition *transition, const struct line *line,
                             double reach)
{
    const double low = fmax(transition->coupling.value - reach, line->low),
                 high = fmin(transition->coupling.value + reach, line->high);
    struct critical_search search = {line, .like = &transition->largest->system};
    search.starts_hot = is_hot(&search, low);
    return root_find(low, high, is_on_first_side, &search);
}

double scan_known_place(const struct transition *transition, const struct line *line, bool is_alone)
{
    const double reaches[] = {NEAR * transition->coupling.error, INFINITY};
    for (size_t i = 0; i <= is_alone; i++) {
        const double place = critical_place(transition, line, reaches[i]);
        const struct system system = line_system_at(line, &transition->largest->system, place);
        if (!system_is_in_field(&system) && fabs(system_critical_ratio(&system) - 1) < 1e-9)
            return place;
    }
    return NAN;
}

struct sizes {
    const struct curve *const *curves;
    size_t count;
    const double *couplings; /* LIKELY_PLACES of them */
};

static bool has_one_algorithm(const struct sizes *sizes)
{
    for (size_t i = 0; i < sizes->count; i++)
        if (sizes->curves[i]->algorithm != sizes->curves[0]->algorithm)
            return false;
    return true;
}

/* Of the sizes that have the time at every one of the couplings. */
static const char *list_times(const void *context, const char *time, struct point_list *out)
{
    const struct sizes *sizes = context;
    for (size_t place = 0; place < LIKELY_PLACES; place++)
        out[place] = (struct point_list){.items = allocate(sizes->count, sizeof *out->items)};
    if (!has_one_algorithm(sizes))
        return "each algorithm has its own z_int; scan with one algorithm to get it";
    for (size_t i = 0; i < sizes->count; i++) {
        const struct curve *curve = sizes->curves[i];
        bool is_whole = true;
        for (size_t place = 0; place < LIKELY_PLACES; place++) {
            const struct estimate tau = curve_time_at(curve, time, sizes->couplings[place]);
            out[place].items[out[place].count] =
                (struct fit_point){curve->system.geometry.size, tau.value, tau.error};
            is_whole &= !isnan(tau.value);
        }
        for (size_t place = 0; place < LIKELY_PLACES; place++)
            out[place].count += is_whole;
    }
    return out->count < sizes->count
               ? "z_int leaves out the sizes that have no job with a tau_int close to the "
                 "transition, since a time cannot be reweighted"
               : NULL;
}

/* The exponents are fitted at each of the likely places. Where some of those lie in a gap, the rest
 * may lie well within a phase, so there are then none. Returns false if the data show a crossover.
 */
static bool fit_exponents(struct transition *transition, const struct sizes *sizes,
                          const struct system *system, const enum phase product_phases[2])
{
    size_t width = 0, usable = 0;
    for (size_t i = 0; i < sizes->count; i++)
        width = MAX(width, sizes->curves[i]->observable_count);
    struct resampled *values = allocate(LIKELY_PLACES * sizes->count * width, sizeof *values);
    struct size_row *rows = allocate(LIKELY_PLACES * sizes->count, sizeof *rows);
    struct size_table tables[LIKELY_PLACES];
    for (size_t place = 0; place < LIKELY_PLACES; place++) {
        struct size_table *table = &tables[place];
        *table = (struct size_table){0, rows + place * sizes->count};
        for (size_t i = 0; i < sizes->count; i++) {
            const struct curve *curve = sizes->curves[i];
            struct resampled *own = values + (place * sizes->count + i) * width;
            if (curve_values_at(curve, sizes->couplings[place], own))
                table->rows[table->count++] =
                    (struct size_row){curve->system.geometry.size,
                                      {curve->observable_count, curve->observables, own}};
        }
        usable += table->count >= 2;
    }
    const struct exponent_request request = {system,
                                             transition->largest->abilities,
                                             exact_of(system),
                                             transition->order_parameter,
                                             tables,
                                             LIKELY_PLACES,
                                             list_times,
                                             sizes,
                                             .interpolates_times = true,
                                             product_phases,
                                             .wants_asymptotic = true,
                                             .keeps_data = true};
    struct exponents *all = &transition->exponents;
    bool is_clear = !doubt_find(&all->doubts, WARNING_CROSSOVER);
    if (usable == LIKELY_PLACES)
        is_clear = transition_fit_exponents(transition, &request);
    else
        doubt_add(&all->doubts, WARNING_NO_FIT,
                  "there are no exponents, since fewer than two sizes reach every coupling at "
                  "which the transition may lie; scan in finer steps");
    /* The pure power laws stand only for comparison here, so their faults raise no doubt. */
    for (size_t i = 0; i < all->count; i++)
        doubts_remove(&all->items[i].doubts, WARNING_POOR_FIT);
    free(rows);
    free(values);
    return is_clear;
}

/* Where the transition is known to lie, if that is near; otherwise at its estimate. */
static struct system system_of(const struct transition *transition, const struct line *line)
{
    const struct system *like = &transition->largest->system;
    const struct system known = line_system_at(
        line, like, critical_place(transition, line, NEAR * transition->coupling.error));
    return exact_of(&known).critical == KNOWN_TRUE
               ? known
               : line_system_at(line, like, transition->coupling.value);
}

void scan_fit_exponents(struct transition *transition, const struct curve *const *curves,
                        size_t count, const struct line *line, const enum phase product_phases[2])
{
    const struct system system = system_of(transition, line);
    const struct exact exact = exact_of(&system);
    const bool is_clear =
        fit_exponents(transition, &(struct sizes){curves, count, transition->likely_couplings},
                      &system, product_phases);
    if (transition->exponents.count > 0 && transition->peaks != ONE_PEAK)
        warn_of_two_peaks(&transition->exponents.doubts);
    transition->order = transition_order_of(
        (struct order_evidence){transition->peaks, false, is_clear && exact.critical == KNOWN_TRUE,
                                is_clear && settles_below_first_order(&transition->exponents)});
    /* A surface turns the logarithms into a shift that fades hardly faster than the window.
     * It may take the estimate too far for system_of to know the model. */
    const struct system known =
        isnan(transition->exact) ? system : line_system_at(line, &system, transition->exact);
    if (exact_of(&known).correction == 0 && geometry_has_boundary(&system.geometry, BOUNDARY_OPEN))
        warn_of_crossover(&transition->doubts, (struct doubt){.kind = DOUBT_GRAVE, CRITICAL_POINT},
                          system.geometry.size,
                          "at the 4-state Potts point, open boundaries shift critical_point by "
                          "powers of log L");
}
