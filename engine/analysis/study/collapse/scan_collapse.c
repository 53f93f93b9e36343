#include "engine/analysis/study/collapse/scan_collapse.h"

#include <stdlib.h>
#include <string.h>

#include "engine/analysis/study/catalogue.h"
#include "engine/analysis/study/curves/track.h"
#include "engine/base/memory.h"

/* In errors: how far from a transition its collapse may lie. */
#define AGREEMENT 4

/* Also of xi_over_l_<field>, which is a ratio to L. */
static enum scaling scaling_of(const char *quantity)
{
    char name[OBSERVABLE_NAME_SIZE];
    if (quantity_observable(quantity, name))
        return SCALING_CONSTANT;
    const struct result *result = catalogue_find(name_parts_of(name).quantity);
    return result ? result->scaling : SCALING_POWER;
}

/* NULL if no curve has it. */
static const struct observable *observable_behind(const struct curves *curves, const char *quantity)
{
    char name[OBSERVABLE_NAME_SIZE];
    quantity_observable(quantity, name);
    for (const struct curve *curve = curves->items; curve < curves->items + curves->count;
         curve++) {
        const size_t index = observables_find(curve->observables, curve->observable_count, name);
        if (index < curve->observable_count)
            return &curve->observables[index];
    }
    return NULL;
}

/* The first that the observable's field speaks for, or else takes part in; or SIZE_MAX. */
static size_t transition_of(const struct transitions *transitions,
                            const struct observable *observable)
{
    const struct order_parameter order = {observable->field,
                                          strstr(observable->name, "staggered") != NULL};
    for (size_t i = 0; i < transitions->count; i++)
        if (transitions->items[i].order_parameter.field == order.field &&
            transitions->items[i].order_parameter.staggered == order.staggered)
            return i;
    for (size_t i = 0; i < transitions->count; i++)
        if (transitions_phase_across(transitions, &transitions->items[i], order) == PHASE_UNCLEAR)
            return i;
    return SIZE_MAX;
}

/* Takes the nodes that lie nearer to this transition than to any other. */
static void gather(const struct curves *curves, const struct transitions *transitions,
                   const struct transition *own, const char *quantity, struct collapse *collapse)
{
    for (size_t source = 0; source < curves->count; source++) {
        const struct curve *curve = &curves->items[source];
        struct track track;
        track_create(&track, curve, quantity);
        collapse->points = reallocate(collapse->points, collapse->count + curve->node_count + 1,
                                      sizeof *collapse->points);
        for (size_t node = 0; node < curve->node_count; node++) {
            const double coupling = curve->nodes[node].coupling;
            const struct estimate value = track.values[node].estimate;
            bool is_taken = isfinite(value.value + value.error) && value.error > 0;
            for (size_t i = 0; i < transitions->count; i++)
                is_taken &= fabs(coupling - own->coupling.value) <=
                            fabs(coupling - transitions->items[i].coupling.value);
            if (is_taken)
                collapse->points[collapse->count++] = (struct collapse_point){
                    curve->system.geometry.size, coupling, track.values[node], .source = source};
        }
        free(track.values);
    }
}

/* Passes on what is known of the transition, and returns whether a collapse can have a meaning. */
static bool can_collapse(const struct transition *transition, const char *quantity,
                         struct doubts *doubts)
{
    if (transition->order == ORDER_FIRST) {
        doubt_add(doubts, WARNING_NOT_CRITICAL,
                  "there is no collapse, since the transition is of first order and has no "
                  "critical exponents; the scan's results give its place");
        return false;
    }
    const struct exponent *alpha = exponents_find(&transition->exponents, "alpha_over_nu");
    if (scaling_of(quantity) == SCALING_HEAT && !alpha) {
        doubt_add(doubts, WARNING_NO_FIT,
                  "there is no collapse, since the transition has no exponents to say whether the "
                  "heat capacity grows as a power of L; scan in finer steps");
        return false;
    }
    if (scaling_of(quantity) == SCALING_HEAT && alpha->exact <= 0) {
        doubt_add(doubts, WARNING_NO_FIT,
                  "there is no collapse, since at this transition the heat capacity grows as log "
                  "L or stays finite, and is no power of L times a scaling function");
        return false;
    }
    doubt_copy(doubts, doubt_find(&transition->exponents.doubts, WARNING_CORRECTIONS_TO_SCALING));
    doubt_copy(doubts, doubt_find(&transition->exponents.doubts, WARNING_CROSSOVER));
    return true;
}

/* A field that does not order at the transition can still seem to collapse somewhere near it. */
static void refuse_if_elsewhere(const struct transition *transition, struct collapse *collapse)
{
    const struct asymptotic place = collapse->parameters[COLLAPSE_PLACE];
    if (fabs(place.value - transition->coupling.value) <
        AGREEMENT * hypot(place.error, transition->coupling.error))
        return;
    collapse->is_found = false;
    doubts_release(&collapse->doubts);
    doubt_add(&collapse->doubts, WARNING_NO_CROSSING,
              "there is no collapse at the transition near %g, since the curves come closest "
              "about %g; this quantity may not belong to the field that orders",
              transition->coupling.value, place.value);
}

/* Replaces the points and warnings of any earlier attempt. */
static void collapse_at(const struct curves *curves, const struct transitions *transitions,
                        const struct transition *own, const char *quantity,
                        struct collapse *collapse)
{
    collapse->count = 0;
    doubts_release(&collapse->doubts);
    collapse->is_continuous = own->order == ORDER_CONTINUOUS;
    if (!can_collapse(own, quantity, &collapse->doubts))
        return;
    if (scaling_of(quantity) == SCALING_CONSTANT && isnan(collapse->held[COLLAPSE_POWER]))
        collapse->held[COLLAPSE_POWER] = 0;
    gather(curves, transitions, own, quantity, collapse);
    const double reach = AGREEMENT * own->coupling.error;
    struct error reason;
    if (collapse_check(collapse, &reason))
        collapse_fit(collapse, own->coupling.value - reach, own->coupling.value + reach);
    else
        doubt_add(&collapse->doubts, WARNING_NO_FIT, "%s", reason.message);
    if (collapse->is_found && isnan(collapse->held[COLLAPSE_PLACE]))
        refuse_if_elsewhere(own, collapse);
}

bool scan_collapse(const struct curves *curves, const struct transitions *transitions,
                   const char *quantity, size_t *transition, struct collapse *collapse,
                   struct error *error)
{
    const struct observable *observable = observable_behind(curves, quantity);
    if (!observable && curves->count > 0)
        return FAIL_FIELD(error, "observable",
                          "is not measured along the whole scan; allowed: a name in the jobs' "
                          "observables, such as binder_sigma or chi_sigma, or xi_over_l_<field>");
    if (scaling_of(quantity) == SCALING_SMOOTH)
        return FAIL_FIELD(
            error, "observable",
            "does not collapse, since it is mostly a smooth background that does not scale with "
            "L; take a Binder cumulant, xi_over_l_<field>, a susceptibility or a magnetization");
    if (transitions->count == 0 || !observable) {
        *transition = SIZE_MAX;
        return true;
    }
    if (*transition == SIZE_MAX)
        *transition = transition_of(transitions, observable);
    else if (*transition >= transitions->count)
        return FAIL_FIELD(error, "transition",
                          "must be below %zu, the number of transitions that the scan crosses",
                          transitions->count);
    const size_t first = *transition == SIZE_MAX ? 0 : *transition,
                 end = *transition == SIZE_MAX ? transitions->count : first + 1;
    for (size_t i = first; i < end && !collapse->is_found; i++) {
        *transition = i;
        collapse_at(curves, transitions, &transitions->items[i], quantity, collapse);
    }
    return true;
}
