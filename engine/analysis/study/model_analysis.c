#include "engine/analysis/study/model_analysis.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "engine/analysis/job/criticality.h"
#include "engine/analysis/job/polarization.h"
#include "engine/analysis/study/scaling/expectations.h"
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
    struct scaling_data data = fixed_point_data(with_xi);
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

static void warn_if_off_critical(const struct exponent_request *request, const struct exact *exact,
                                 struct doubts *doubts)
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
    else if (exact->critical == KNOWN_FALSE)
        doubt_add(
            doubts, WARNING_NOT_CRITICAL,
            "these couplings are known not to be critical, so the exponents drift with L" FIND_IT);
    else if (drifts_with_size(system, request->tables, request->order))
        doubt_add(doubts, WARNING_NOT_CRITICAL,
                  "the Binder cumulant of %s drifts ever faster with L, so these couplings are not "
                  "critical, and the exponents drift too" FIND_IT,
                  order_field_name(system, request->order));
}

static void fit_dynamics(const struct exponent_request *request, const struct group *group,
                         struct exponents *out)
{
    char of_order[OBSERVABLE_NAME_SIZE];
    snprintf(of_order, sizeof of_order, "tau_int.energy_%s", field_names[request->order.field]);
    const bool leads =
        request->system->graph || request->order.field == leading_field(request->system);
    const struct {
        size_t exponent;
        const char *quantity;
    } times[] = {
        {EXPONENT_Z_INT, leads ? "tau_int" : of_order},
        {EXPONENT_Z_EXP, "tau_exp"},
        {EXPONENT_Z_VARIATIONAL, "tau_variational"},
    };
    for (size_t i = 0; i < LENGTH(times); i++) {
        struct point_list points;
        points.items = group_points(group, times[i].quantity, &points.count);
        exponents_fit_dynamic(request, times[i].exponent, times[i].quantity, &points, out);
        if (algorithm_is_weighted(group->first->algorithm)) {
            doubts_release(&out->of[times[i].exponent].doubts);
            out->of[times[i].exponent].note =
                i == 0 ? "a multicanonical chain has no dynamic exponents" : NULL;
        }
        free(points.items);
    }
}

static bool has_data(const struct member *member)
{
    return !member->system.graph && member_counts(member) && member->results->summary.sweeps > 0;
}

/* As the largest size sees it, among those that have the most order parameters. */
static struct order_parameter order_parameter_of(const struct group *group)
{
    const struct member *judge = NULL;
    for (size_t i = 0; i < group->count; i++) {
        const struct member *member = group->members[i];
        if (has_data(member) && (!judge || geometry_is_bipartite(&member->system.geometry) ||
                                 !geometry_is_bipartite(&judge->system.geometry)))
            judge = member;
    }
    judge = judge ? judge : group->members[group->count - 1];
    const struct readings readings = member_readings(judge);
    return order_leading(&judge->system, &readings);
}

static struct group_transition transition_of(const struct group *group)
{
    const struct system *system = &group->first->system;
    struct witness *witnesses = allocate(group->count, sizeof *witnesses);
    size_t count = 0;
    for (size_t i = 0; i < group->count; i++)
        if (has_data(group->members[i]))
            witnesses[count++] = witness_of(group->members[i]);
    const enum peak_verdict verdict = witnesses_judge(witnesses, count);
    struct group_transition out = {.has_two_peaks = verdict != ONE_PEAK};
    if (verdict == PARTING_PEAKS || is_known_first_order(system))
        out = (struct group_transition){ORDER_FIRST, true, witnesses_extrapolate(witnesses, count)};
    else if (exact_of(system).critical == KNOWN_TRUE)
        out.order = ORDER_CONTINUOUS;
    free(witnesses);
    return out;
}

/* Keeps their names. */
static void withhold_exponents(const struct group_transition *transition, bool is_scan_step,
                               struct exponents *out)
{
    for (struct exponent *each = out->of; each < out->of + EXPONENT_COUNT; each++) {
        each->fits.count = each->effective_count = 0;
        each->asymptotic = NO_ASYMPTOTIC;
        each->note = NULL;
        doubts_release(&each->doubts);
    }
    doubts_release(&out->doubts);
    if (!is_scan_step)
        doubt_add(
            &out->doubts, WARNING_NOT_CRITICAL,
            "this model's transition is of first order, so there are no critical exponents; %s",
            transition->limit.size_count > 0
                ? "see coexistence"
                : "\"algorithm\": \"multicanonical\" measures its temperature and latent heat, at "
                  "sizes whose shortest side holds a barrier");
}

static void fit_exponents(const struct group *group, const struct group_transition *transition,
                          bool is_scan_step, struct exponents *out)
{
    const struct member *largest = group->members[group->count - 1];
    const struct system *system = &largest->system;
    const struct order_parameter order = order_parameter_of(group);
    struct size_table table = {.rows = allocate(group->count, sizeof *table.rows)};
    for (size_t i = 0; i < group->count; i++) {
        const struct member *member = group->members[i];
        const struct readings readings = member_readings(member);
        if (has_data(member) && readings_have_order(&readings, order))
            table.rows[table.count++] = (struct size_row){member->system.geometry.size, readings};
    }
    const struct exact exact = exact_of(system);
    struct exponent_request request = {system, order, &table, 1, exact.critical == KNOWN_TRUE};
    struct doubts doubts = {0};
    if (!is_scan_step)
        warn_of_wrong_lattice(system, &doubts);
    if (!is_scan_step && transition->has_two_peaks)
        warn_of_two_peaks(&doubts);
    if (!is_scan_step && table.count > 0 && exact.critical != KNOWN_TRUE) {
        request.wants_asymptotic =
            !has_no_exponents(system, &table.rows[table.count - 1], request.order, &doubts);
        warn_if_off_critical(&request, &exact, &doubts);
    }
    exponents_fit_static(&request, out);
    out->doubts = doubts;
    fit_dynamics(&request, group, out);
    exponents_compare(out, system, &exact, largest->algorithm);
    free(table.rows);
}

struct group_exponents *group_exponents_create(const struct group *group, bool is_scan_step)
{
    assert(group->count > 0);
    struct group_exponents *found = allocate(1, sizeof *found);
    found->transition = transition_of(group);
    fit_exponents(group, &found->transition, is_scan_step, &found->exponents);
    if (found->transition.order == ORDER_FIRST)
        withhold_exponents(&found->transition, is_scan_step, &found->exponents);
    return found;
}

void group_exponents_destroy(struct group_exponents *found)
{
    exponents_release(&found->exponents);
    free(found);
}
