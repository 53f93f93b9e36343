#include "engine/analysis/plan/goal.h"

#include <stdlib.h>
#include <string.h>

#include "engine/analysis/job/polarization.h"
#include "engine/base/memory.h"
#include "engine/model/first_order.h"

struct list {
    size_t count;
    struct goal *items;
};

static struct goal *add(struct list *list, struct estimate estimate)
{
    list->items = reallocate(list->items, list->count + 1, sizeof *list->items);
    list->items[list->count] = (struct goal){estimate, .fitted = estimate, .needs_series = true};
    return &list->items[list->count++];
}

/* Keeps the first that it is given. The callers go from the whole study to the single number. */
static void note_doubt(struct goal *goal, const struct doubt *doubt)
{
    goal->doubt = goal->doubt ? goal->doubt : doubt;
}

static void note_fit_doubts(struct goal *goal, const struct doubts *doubts, const char *number)
{
    note_doubt(goal, doubts_gravest(doubts, number));
    for (size_t i = 0; i < doubts->count; i++) {
        const struct doubt *doubt = &doubts->items[i];
        if (!doubt_concerns(doubt, number))
            continue;
        goal->is_beyond_sizes |= doubt->kind == DOUBT_GRAVE;
        goal->is_unsettled |=
            doubt->kind == DOUBT_CHANCE &&
            (doubt->code == WARNING_CROSSOVER || doubt->code == WARNING_CORRECTIONS_TO_SCALING);
    }
}

bool member_gives(const struct member *member, const char *name)
{
    struct job_number number;
    return member_number(member, name, &number) && can(member->abilities, number.needs);
}

static void add_of_job(struct list *list, const struct member *member, const char *name)
{
    if (!member_counts_for_target(member) || !member_gives(member, name))
        return;
    struct job_number number;
    member_number(member, name, &number);
    const struct doubts *doubts = &member->results->summary.doubts;
    struct goal *goal = add(list, number.estimate);
    goal->member = member;
    goal->needs_series = number.needs_series;
    goal->needs_decay = strcmp(number.about, TAU_EXP) == 0;
    if (isnan(number.estimate.error))
        note_doubt(goal, doubts_absence(doubts, number.about));
    note_doubt(goal, doubts_gravest_about(doubts, number.about));
}

/* The exponent itself, or the one that a derived exponent is made from. */
static const struct exponent *exponent_behind(const struct transition *transition,
                                              const struct result *result)
{
    return exponents_find(&transition->exponents,
                          result->class == RESULT_DERIVED ? result->source : result->name);
}

static void take_exponent(struct goal *goal, const struct transition *transition,
                          const struct result *result)
{
    const struct exponent *exponent = exponent_behind(transition, result);
    goal->fitted = exponent->asymptotic.estimate;
    goal->estimate = result->class == RESULT_DERIVED
                         ? transition_derive(transition, result).estimate
                         : goal->fitted;
    goal->data = exponent->data;
    goal->needs_decay = strcmp(exponent->observable, TAU_EXP) == 0;
    note_fit_doubts(goal, &transition->exponents.doubts, NULL);
    note_fit_doubts(goal, &exponent->doubts, NULL);
    for (size_t i = 0; goal->group && i < goal->group->count; i++) {
        const struct member *member = goal->group->members[i];
        if (member_counts_for_target(member))
            note_doubt(
                goal, doubts_gravest_about(&member->results->summary.doubts, exponent->observable));
    }
    if (isnan(goal->fitted.error))
        note_doubt(goal, doubts_absence(&exponent->doubts, NULL));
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

/* A scan's steps show what its transitions can give. Its times are interpolated between jobs, and
 * the planner cannot aim at those. */
static bool group_gives(const struct answer *answer, const struct group *group,
                        const struct result *result)
{
    if (!has_two_sizes(group) || !can(group->first->abilities, result->needs))
        return false;
    if (result->class == RESULT_PLACE)
        return answer->is_scan;
    const struct exponent *exponent = exponent_behind(answer_transition(answer, group), result);
    return exponent && (!exponent->is_dynamic ||
                        (!answer->is_scan && member_gives(group->first, exponent->observable)));
}

bool answer_gives(const struct answer *answer, const struct result *result)
{
    const struct study *study = &answer->study;
    for (const struct group *group = study->groups; group < study->groups + study->group_count;
         group++)
        if (group_gives(answer, group, result))
            return true;
    return false;
}

static void add_of_model(struct list *list, const struct answer *answer, const struct group *group,
                         const struct result *result)
{
    if (is_all_dropped(group) || !group_gives(answer, group, result))
        return;
    struct goal *goal = add(list, NO_ESTIMATE);
    goal->group = group;
    take_exponent(goal, answer_transition(answer, group), result);
    goal->is_impossible = is_known_first_order(&group->first->system);
}

/* Where a field hides transitions from the Binder cumulant, only two phases can show one. */
static bool is_hidden_by_field(const struct study *study)
{
    bool hides = false;
    for (size_t i = 0; i < study->member_count; i++) {
        const struct member *member = &study->members[i];
        const struct results_summary *summary = &member->results->summary;
        if (summary->phases.are_weighed || (doubt_find(&summary->doubts, WARNING_METASTABLE) &&
                                            !is_never_first_order(&member->system)))
            return false;
        hides |= field_hides_transitions(&member->system);
    }
    return hides;
}

static void add_of_transition(struct list *list, const struct answer *answer,
                              const struct transition *transition, const struct result *result)
{
    static const struct doubt first_order = {
        WARNING_NOT_CRITICAL, DOUBT_ABSENCE,
        .message = "the transition is of first order, so it has no critical exponents"};
    struct goal *goal =
        add(list, result->class == RESULT_PLACE ? transition->coupling : NO_ESTIMATE);
    goal->transition = transition;
    note_fit_doubts(goal, &answer->doubts, NULL);
    note_fit_doubts(goal, &transition->doubts, CRITICAL_POINT);
    if (result->class == RESULT_PLACE)
        return;
    if (exponent_behind(transition, result)) {
        take_exponent(goal, transition, result);
    } else if (transition->order == ORDER_FIRST) {
        goal->is_impossible = is_known_first_order(&transition->largest->system);
        goal->doubt = &first_order;
    } else {
        note_doubt(goal, doubts_absence(&transition->exponents.doubts, NULL));
    }
}

static void add_of_scan(struct list *list, const struct answer *answer, const struct result *result)
{
    static const struct doubt hidden = {WARNING_NO_CROSSING, DOUBT_ABSENCE,
                                        .message =
                                            "no transition can be found: " FIELD_HIDES_TRANSITIONS};
    const struct transitions *found = &answer->transitions;
    for (size_t i = 0; i < (result->class == RESULT_PLACE ? found->count : MIN(found->count, 1));
         i++)
        add_of_transition(list, answer, &found->items[i], result);
    if (found->count > 0)
        return;
    struct goal *goal = add(list, NO_ESTIMATE);
    goal->is_impossible = is_hidden_by_field(&answer->study);
    goal->doubt = goal->is_impossible ? &hidden : doubts_gravest(&answer->doubts, NULL);
}

struct goal *goals_list(const struct answer *answer, const char *name, size_t *count)
{
    const struct study *study = &answer->study;
    const struct result *result = catalogue_find(name);
    struct list list = {0};
    if (!result || result->class == RESULT_OBSERVABLE || result->class == RESULT_TIME) {
        for (size_t i = 0; i < study->member_count; i++)
            add_of_job(&list, &study->members[i], name);
    } else if (!answer->is_scan) {
        for (size_t i = 0; i < study->group_count; i++)
            add_of_model(&list, answer, &study->groups[i], result);
    } else if (answer_gives(answer, result)) {
        add_of_scan(&list, answer, result);
    }
    *count = list.count;
    return list.items;
}
