#include "engine/analysis/plan/goal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/job/polarization.h"
#include "engine/analysis/plan/trust.h"
#include "engine/analysis/study/model_analysis.h"
#include "engine/base/memory.h"
#include "engine/model/first_order.h"

struct list {
    size_t count;
    struct finding *items;
};

static struct finding *add(struct list *list, struct estimate estimate)
{
    list->items = reallocate(list->items, list->count + 1, sizeof *list->items);
    list->items[list->count] = (struct finding){.estimate = estimate, .needs_series = true};
    return &list->items[list->count++];
}

/* Keeps the first doubt that it is given, and returns whether that is this one. */
static bool note_doubt(struct finding *finding, const struct doubts *doubts, enum warning_code code)
{
    const char *message = doubt_message(doubts, code);
    if (!message || finding->doubt[0])
        return false;
    snprintf(finding->doubt, sizeof finding->doubt, "%s", message);
    return true;
}

static bool is_decay(const char *quantity)
{
    return strstr(quantity, "tau_exp") != NULL;
}

/* NULL for a time, or for what is made from one. */
static const struct observable *static_observable(const struct member *member, const char *name)
{
    char own[OBSERVABLE_NAME_SIZE];
    quantity_observable(name, own);
    const size_t index = observables_find(member->observables, member->results->count, own);
    const struct observable *found = member->observables + index;
    return index < member->results->count && (found->quantity->value || found->placed.extra) ? found
                                                                                             : NULL;
}

/* A multicanonical run has no times, and the short runs of disorder no variational ones. */
bool member_gives(const struct member *member, const char *name)
{
    if (!member_estimate(member, name, &(struct estimate){0}))
        return false;
    if (static_observable(member, name))
        return true;
    return !algorithm_is_weighted(member->algorithm) &&
           !(system_is_disordered(&member->system) && strstr(name, "variational"));
}

static bool group_gives(const struct group *group, const struct exponent *exponent)
{
    return !exponent->is_dynamic || member_gives(group->first, exponent->observable);
}

static void add_quantity(struct list *list, const struct member *member, const char *name)
{
    static const enum warning_code of_absence[] = {WARNING_NO_CORRELATION_LENGTH,
                                                   WARNING_PARTIAL_SERIES, WARNING_CONSTANT_SERIES,
                                                   WARNING_UNDEFINED, WARNING_ANTICORRELATED};
    if (!member_counts_for_target(member) || !member_gives(member, name))
        return;
    struct estimate estimate;
    member_estimate(member, name, &estimate);
    const struct observable *observable = static_observable(member, name);
    const struct doubts *doubts = &member->results->summary.doubts;
    struct finding *finding = add(list, estimate);
    finding->member = member;
    finding->needs_series = !observable || observable->quantity->is_derivative ||
                            algorithm_is_weighted(member->algorithm);
    finding->needs_decay = is_decay(name);
    if (finding->needs_decay) {
        note_doubt(finding, doubts, WARNING_NO_TAU_EXP);
        note_doubt(finding, doubts, WARNING_POOR_FIT);
    }
    for (size_t i = 0; isnan(estimate.error) && i < LENGTH(of_absence); i++)
        note_doubt(finding, doubts, of_absence[i]);
}

static const struct exponent *exponent_named(const struct exponents *exponents, const char *name)
{
    for (size_t i = 0; i < EXPONENT_COUNT; i++)
        if (exponents->of[i].name && strcmp(exponents->of[i].name, name) == 0)
            return &exponents->of[i];
    return NULL;
}

static void take_exponent(struct finding *finding, const struct system *system,
                          const struct exponents *exponents, const struct exponent *exponent)
{
    finding->estimate = (struct estimate){exponent->asymptotic.value, exponent->asymptotic.error};
    finding->data = exponent->asymptotic.data;
    finding->needs_decay = is_decay(exponent->observable);
    note_doubt(finding, &exponents->doubts, WARNING_NOT_CRITICAL);
    note_doubt(finding, &exponent->doubts, WARNING_NOT_CRITICAL);
    /* Every model with disorder has this one, whatever its data say. */
    if (!system_is_disordered(system))
        note_doubt(finding, &exponents->doubts, WARNING_CORRECTIONS_TO_SCALING);
    finding->doubt_may_clear |=
        note_doubt(finding, &exponent->doubts, WARNING_CORRECTIONS_TO_SCALING);
    for (size_t i = 0; finding->needs_decay && finding->group && i < finding->group->count; i++) {
        const struct member *member = finding->group->members[i];
        if (member_counts_for_target(member))
            finding->doubt_may_clear |=
                note_doubt(finding, &member->results->summary.doubts, WARNING_POOR_FIT);
    }
    if (isnan(finding->estimate.error))
        note_doubt(finding, &exponent->doubts, WARNING_NO_FIT);
}

static bool has_two_sizes(const struct group *group)
{
    return group->members[0]->system.geometry.size !=
           group->members[group->count - 1]->system.geometry.size;
}

static bool is_all_dropped(const struct group *group)
{
    for (size_t i = 0; i < group->count; i++)
        if (!group->members[i]->is_dropped)
            return false;
    return true;
}

static void add_exponent(struct list *list, const struct group *group, const char *name)
{
    struct group_exponents *found = group_exponents_create(group, false);
    const struct exponent *exponent = exponent_named(&found->exponents, name);
    if (exponent && group_gives(group, exponent)) {
        struct finding *finding = add(list, NO_ESTIMATE);
        finding->group = group;
        take_exponent(finding, &group->first->system, &found->exponents, exponent);
        finding->is_impossible = is_known_first_order(&group->first->system);
    }
    group_exponents_destroy(found);
}

const char **subject_exponents(const struct subject *subject, size_t *count)
{
    const struct study *study = subject->study;
    const char **names = allocate(study->group_count * EXPONENT_COUNT, sizeof *names);
    *count = 0;
    for (const struct group *group = study->groups; group < study->groups + study->group_count;
         group++) {
        if (!has_two_sizes(group) || (subject->curves && *count > 0))
            continue;
        struct group_exponents *found = group_exponents_create(group, true);
        const struct exponent *all = found->exponents.of;
        for (const struct exponent *each = all; each < all + EXPONENT_COUNT; each++)
            if (each->name && group_gives(group, each) && !(subject->curves && each->is_dynamic))
                names[(*count)++] = each->name;
        group_exponents_destroy(found);
    }
    return names;
}

/* A scan that can have exponents can have a transition. */
static bool scan_gives(const struct subject *subject, const char *name)
{
    size_t count;
    const char **names = subject_exponents(subject, &count);
    bool gives = count > 0 && strcmp(name, CRITICAL_POINT) == 0;
    for (size_t i = 0; i < count; i++)
        gives |= strcmp(names[i], name) == 0;
    free(names);
    return gives;
}

/* Where a field hides transitions from the Binder cumulant, only two phases can show one. */
static bool is_hidden_by_field(const struct study *study)
{
    bool hides = false;
    for (size_t i = 0; i < study->member_count; i++) {
        const struct member *member = &study->members[i];
        const struct results_summary *summary = &member->results->summary;
        if (summary->phases.are_weighed || (doubt_message(&summary->doubts, WARNING_METASTABLE) &&
                                            !is_never_first_order(&member->system)))
            return false;
        hides |= field_hides_transitions(&member->system);
    }
    return hides;
}

static void add_of_transition(struct list *list, const struct subject *subject, const char *name)
{
    static const enum warning_code doubts[] = {WARNING_NO_CROSSING, WARNING_SHORT_THERMALIZATION,
                                               WARNING_FRUSTRATION};
    struct finding *finding = add(list, NO_ESTIMATE);
    for (size_t i = 0; i < LENGTH(doubts); i++)
        note_doubt(finding, subject->doubts, doubts[i]);
    finding->doubt_may_clear = note_doubt(finding, subject->doubts, WARNING_COARSE_SCAN);
    if (subject->transitions->count == 0) {
        finding->is_impossible = is_hidden_by_field(subject->study);
        if (finding->is_impossible)
            snprintf(finding->doubt, sizeof finding->doubt, "no transition can be found: %s",
                     FIELD_HIDES_TRANSITIONS);
        return;
    }
    const struct transition *first = subject->transitions->items;
    const struct exponent *exponent = exponent_named(&first->exponents, name);
    if (strcmp(name, CRITICAL_POINT) == 0) {
        finding->estimate = first->coupling;
        note_doubt(finding, &first->exponents.doubts, WARNING_METASTABLE);
        finding->doubt_may_clear |=
            note_doubt(finding, &first->exponents.doubts, WARNING_COARSE_SCAN);
    } else if (exponent) {
        take_exponent(finding, &first->largest->system, &first->exponents, exponent);
    } else if (first->order == ORDER_FIRST) {
        finding->is_impossible = is_known_first_order(&first->largest->system);
        snprintf(finding->doubt, sizeof finding->doubt,
                 "the transition is of first order, so it has no critical exponents");
    } else {
        note_doubt(finding, &first->exponents.doubts, WARNING_NO_FIT);
    }
}

struct finding *findings_list(const struct subject *subject, const char *name, size_t *count)
{
    const struct study *study = subject->study;
    struct list list = {0};
    for (size_t i = 0; i < study->member_count; i++)
        add_quantity(&list, &study->members[i], name);
    const bool is_quantity = list.count > 0;
    if (!is_quantity && subject->curves && scan_gives(subject, name))
        add_of_transition(&list, subject, name);
    for (size_t i = 0; !is_quantity && !subject->curves && i < study->group_count; i++)
        if (has_two_sizes(&study->groups[i]) && !is_all_dropped(&study->groups[i]))
            add_exponent(&list, &study->groups[i], name);
    *count = list.count;
    return list.items;
}

struct verdict verdict_of(const struct subject *subject, const struct finding *findings,
                          size_t count)
{
    struct verdict verdict = {.estimate = count > 0 ? findings->estimate : NO_ESTIMATE};
    const char *doubt = NULL;
    bool needs_decay = false;
    for (const struct finding *finding = findings; finding < findings + count; finding++) {
        if (finding->estimate.error > verdict.estimate.error || isnan(finding->estimate.error))
            verdict.estimate = finding->estimate;
        doubt = !doubt && finding->doubt[0] ? finding->doubt : doubt;
        needs_decay |= finding->needs_decay;
    }
    for (size_t i = 0; !doubt && i < subject->study->member_count; i++)
        doubt = trust_doubt(&subject->study->members[i], needs_decay);
    snprintf(verdict.doubt, sizeof verdict.doubt, "%s", doubt ? doubt : "");
    return verdict;
}
