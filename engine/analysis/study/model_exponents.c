#include "engine/analysis/study/model_exponents.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "engine/analysis/job/criticality.h"
#include "engine/analysis/study/scaling/fixed_point.h"
#include "engine/base/memory.h"
#include "engine/model/first_order.h"

/* Couplings count as critical if the way to their transition changes log chi by less than this at
 * the largest size. That moves no exponent by as much as its error. */
#define HARMLESS_SHIFT 0.004

#define FIND_IT "; a scan finds the transition"

static bool drifts_with_size(const struct system *system, const struct size_table *table,
                             struct order_parameter order)
{
    bool with_xi = true;
    for (size_t i = 0; i < table->count; i++)
        with_xi &= order_reading(&table->rows[i].readings, order, "xi").estimate.error > 0;
    struct scaling_data data = fixed_point_data((const bool[]){true, with_xi, false});
    for (const struct size_row *row = table->rows; row < table->rows + table->count; row++) {
        const struct resampled binder = order_reading(&row->readings, order, "binder");
        const struct resampled g = orderedness(system, order.field, &binder),
                               xi = order_reading(&row->readings, order, "xi");
        const struct resampled values[] = {
            order_logit(&g),
            resampled_map(&xi, log(xi.estimate.value / row->size), 1 / xi.estimate.value)};
        if (g.estimate.error > 0)
            scaling_data_add(&data, row->size, values, NULL);
    }
    /* 1/nu is near half the dimension, and the test hardly depends on it. */
    return data.count >= 2 &&
           fixed_point_is_refuted(&data, 0.55 * system->geometry.lattice->dimensions);
}

/* Warns if the couplings lie plainly within a phase. */
static bool has_no_exponents(const struct system *system, const struct size_row *largest,
                             struct order_parameter order, struct doubts *doubts)
{
    const struct resampled binder = order_reading(&largest->readings, order, "binder");
    const enum phase phase = order_plain_phase(system, &largest->readings, order);
    if (!order_survives_field(system, order))
        doubt_add(doubts, WARNING_NOT_CRITICAL,
                  "the external field magnetizes %s at every temperature, so the powers of L are "
                  "no critical exponents, even at the critical temperature of zero field",
                  order_field_name(system, order));
    else if (phase != PHASE_UNCLEAR)
        doubt_add(
            doubts, WARNING_NOT_CRITICAL,
            "these couplings lie in %s phase (the Binder cumulant of %s is %.3f at L = %g), so "
            "the powers of L are no critical exponents" FIND_IT,
            phase == PHASE_ORDERED ? "an ordered" : "the disordered",
            order_field_name(system, order), binder.estimate.value, largest->size);
    return phase != PHASE_UNCLEAR;
}

static void warn_if_off_critical(const struct exponent_request *request, struct doubts *doubts)
{
    const struct system *system = request->system;
    const struct size_row *largest = &request->tables->rows[request->tables->count - 1];
    const double ratio = system_critical_ratio(system);
    const double slope =
        order_reading(&largest->readings, request->order, "log_chi_derivative").estimate.value;
    if (fabs(slope * log(ratio)) < HARMLESS_SHIFT)
        return;
    if (!isnan(ratio))
        doubt_add(doubts, WARNING_NOT_CRITICAL,
                  "the temperature is %.3g%% %s the transition, so the exponents drift with L; "
                  "\"temperature\": \"critical\" in the model puts it there",
                  100 * fabs(1 / ratio - 1), ratio < 1 ? "above" : "below");
    else if (request->exact.critical == KNOWN_FALSE)
        doubt_add(
            doubts, WARNING_NOT_CRITICAL,
            "these couplings are known not to be critical, so the exponents drift with L" FIND_IT);
    else if (drifts_with_size(system, request->tables, request->order))
        doubt_add(doubts, WARNING_NOT_CRITICAL,
                  "the Binder cumulant of %s drifts ever faster with L, so these couplings are not "
                  "critical, and the exponents drift too" FIND_IT,
                  order_field_name(system, request->order));
}

static const char *list_times(const void *group, const char *time, struct point_list *out)
{
    *out = group_points(group, time);
    return NULL;
}

static bool has_data(const struct member *member)
{
    return can(member->abilities, HAS_SIZE) && member_counts(member) &&
           member->results->summary.sweeps > 0;
}

/* As the largest size sees it, among those that have the most order parameters. */
static struct order_parameter order_parameter_of(const struct group *group)
{
    const struct member *largest = NULL;
    for (size_t i = 0; i < group->count; i++) {
        const struct member *member = group->members[i];
        if (has_data(member) && (!largest || geometry_is_bipartite(&member->system.geometry) ||
                                 !geometry_is_bipartite(&largest->system.geometry)))
            largest = member;
    }
    largest = largest ? largest : group->members[group->count - 1];
    const struct readings readings = member_readings(largest);
    return order_leading(&largest->system, &readings);
}

static void find_order(const struct group *group, struct transition *out)
{
    const struct system *system = &group->first->system;
    struct coexistence_run *runs = allocate(group->count, sizeof *runs);
    size_t count = 0;
    for (size_t i = 0; i < group->count; i++)
        if (has_data(group->members[i]))
            runs[count++] = coexistence_run_of(group->members[i]);
    out->peaks = coexistence_shape(runs, count);
    out->order = transition_order_of((struct order_evidence){
        out->peaks, is_known_first_order(system), exact_of(system).critical == KNOWN_TRUE, false});
    if (out->order == ORDER_FIRST)
        out->limit = coexistence_extrapolate(runs, count);
    coexistence_check(&out->limit, system, &out->doubts);
    free(runs);
}

/* Raises the doubts about whether a model is critical, and returns whether it can be. */
static bool may_be_critical(const struct exponent_request *request, struct transition *transition)
{
    const struct size_table *table = request->tables;
    struct doubts *doubts = &transition->exponents.doubts;
    warn_of_wrong_lattice(request->system, DOUBT_GRAVE, doubts);
    if (transition->peaks != ONE_PEAK)
        warn_of_two_peaks(doubts);
    if (table->count == 0 || request->exact.critical == KNOWN_TRUE)
        return request->exact.critical == KNOWN_TRUE;
    const bool is_in_phase =
        has_no_exponents(request->system, &table->rows[table->count - 1], request->order, doubts);
    warn_if_off_critical(request, doubts);
    return !is_in_phase;
}

static void fit_exponents(const struct group *group, enum model_role role, struct transition *out)
{
    const struct member *largest = group->members[group->count - 1];
    struct size_table table = {.rows = allocate(group->count, sizeof *table.rows)};
    for (size_t i = 0; i < group->count; i++) {
        const struct member *member = group->members[i];
        const struct readings readings = member_readings(member);
        if (has_data(member) && readings_have_order(&readings, out->order_parameter))
            table.rows[table.count++] = (struct size_row){member->system.geometry.size, readings};
    }
    struct exponent_request request = {&largest->system,
                                       largest->abilities,
                                       exact_of(&largest->system),
                                       out->order_parameter,
                                       &table,
                                       1,
                                       list_times,
                                       group,
                                       .keeps_data = role == MODEL_OF_TARGET};
    request.wants_asymptotic =
        out->order != ORDER_FIRST && (role == MODEL_OF_SCAN ? request.exact.critical == KNOWN_TRUE
                                                            : may_be_critical(&request, out));
    transition_fit_exponents(out, &request);
    free(table.rows);
}

struct transition model_transition(const struct group *group, enum model_role role)
{
    assert(group->count > 0);
    struct transition transition = transition_create();
    transition.order_parameter = order_parameter_of(group);
    find_order(group, &transition);
    fit_exponents(group, role, &transition);
    if (transition.order == ORDER_FIRST)
        transition_withhold_exponents(&transition);
    if (transition.order == ORDER_FIRST && role != MODEL_OF_SCAN)
        doubt_add(
            &transition.exponents.doubts, WARNING_NOT_CRITICAL,
            "this model's transition is of first order, so there are no critical exponents; %s",
            transition.limit.size_count > 0
                ? "see coexistence"
                : "\"algorithm\": \"multicanonical\" measures its temperature and latent heat, at "
                  "sizes whose shortest side holds a barrier");
    return transition;
}
