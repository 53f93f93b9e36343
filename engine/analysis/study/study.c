#include "engine/analysis/study/study.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/job/criticality.h"
#include "engine/base/memory.h"
#include "engine/model/external.h"

static bool same_couplings(const struct couplings *a, const struct couplings *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        for (int field = 0; field < SPIN_FIELDS; field++)
            if (a[i].of[field] != b[i].of[field])
                return false;
    return true;
}

static bool same_graph(const struct graph *a, const struct graph *b)
{
    return a->sites == b->sites && a->bond_count == b->bond_count &&
           memcmp(a->bonds, b->bonds, a->bond_count * sizeof *a->bonds) == 0 &&
           (a->couplings && b->couplings ? same_couplings(a->couplings, b->couplings, a->bond_count)
                                         : a->couplings == b->couplings);
}

bool members_share_model(const struct member *a, const struct member *b)
{
    const struct system *x = &a->system, *y = &b->system;
    if (!same_couplings(x->sets, y->sets, 2) || !external_equal(x, y) ||
        system_is_in_field(x) != system_is_in_field(y) ||
        system_is_disordered(x) != system_is_disordered(y) ||
        x->disorder.probability != y->disorder.probability || x->states[0] != y->states[0] ||
        x->states[1] != y->states[1])
        return false;
    if (x->graph && y->graph)
        return same_graph(x->graph, y->graph);
    return !x->graph && !y->graph && geometry_same_shape(&x->geometry, &y->geometry);
}

static void group_insert(struct group *group, const struct member *member)
{
    group->members = reallocate(group->members, group->count + 1, sizeof(struct member *));
    size_t place = group->count++;
    for (; place > 0 &&
           group->members[place - 1]->system.geometry.size > member->system.geometry.size;
         place--)
        group->members[place] = group->members[place - 1];
    group->members[place] = member;
}

/* With one seed, the shorter run is the start of the longer, or soon merges with it. */
static void mark_duplicates(struct member *members, size_t count, struct doubts *doubts)
{
    for (struct member *later = members; later < members + count; later++) {
        for (struct member *earlier = members; earlier < later && !later->original; earlier++) {
            if (earlier->seed != later->seed || earlier->original || earlier->is_dropped ||
                later->is_dropped || earlier->algorithm != later->algorithm ||
                earlier->system.geometry.size != later->system.geometry.size ||
                !members_share_model(earlier, later))
                continue;
            const bool is_longer =
                later->results->summary.sweeps > earlier->results->summary.sweeps;
            struct member *copy = is_longer ? earlier : later;
            copy->original = is_longer ? later : earlier;
            doubt_add(doubts, WARNING_DUPLICATE_DATA,
                      "job %" PRId64 " has the model, size, algorithm and seed of job %" PRId64
                      ", so it repeats the same chain; fits leave out every such copy. Give each "
                      "job a seed of its own, or none",
                      copy->id, copy->original->id);
        }
    }
}

/* Why a job's errors may be wrong, unless the study has a warning of its own for that. */
static const char *gravest_doubt(const struct member *member)
{
    const struct doubts *doubts = &member->results->summary.doubts;
    const struct doubt *found = NULL;
    for (size_t i = 0; i < doubts->count; i++) {
        const struct doubt *each = &doubts->items[i];
        if (doubt_is_grave(each) && !each->about && each->code != WARNING_METASTABLE &&
            each->code != WARNING_NO_DATA)
            found = doubt_foremost(found, each);
    }
    return member->fault || !found ? member->fault : found->message;
}

static void warn_of_held_members(const struct member *members, size_t count, struct doubts *doubts)
{
    size_t held = 0;
    const struct member *last = NULL;
    for (const struct member *member = members; member < members + count; member++) {
        if (!member->is_dropped &&
            doubt_message(&member->results->summary.doubts, WARNING_METASTABLE)) {
            held++;
            last = member;
        }
    }
    if (last)
        doubt_raise(doubts, (struct doubt){WARNING_METASTABLE, .kind = DOUBT_REMARK},
                    "%zu of the %zu jobs may be held in one phase; job %" PRId64 ": %s", held,
                    count, last->id,
                    doubt_message(&last->results->summary.doubts, WARNING_METASTABLE));
}

static void warn_of_members(const struct member *members, size_t count, struct doubts *doubts)
{
    size_t doubtful = 0, empty = 0;
    const struct member *last = NULL;
    for (const struct member *member = members; member < members + count; member++) {
        if (member->is_dropped)
            continue;
        empty += !member->fault && member->results->summary.sweeps == 0;
        doubtful += gravest_doubt(member) != NULL;
        last = gravest_doubt(member) ? member : last;
    }
    if (empty > 0)
        doubt_raise(doubts, (struct doubt){WARNING_NO_DATA, .kind = DOUBT_REMARK},
                    "%zu of the %zu jobs have measured no sweep yet, and are left out of the fits",
                    empty, count);
    if (last)
        doubt_add(doubts, WARNING_JOB_WARNINGS,
                  "%zu of the %zu jobs have warnings that carry over to the fits; job %" PRId64
                  ": %s",
                  doubtful, count, last->id, gravest_doubt(last));
}

void study_create(struct study *study, struct member *members, size_t count, struct doubts *doubts)
{
    *study = (struct study){count, members, .groups = allocate(count, sizeof *study->groups)};
    for (const struct member *member = members; member < members + count; member++) {
        struct group *group = study->groups, *end = group + study->group_count;
        while (group < end &&
               (!can(member->abilities, HAS_SIZE) || group->first->algorithm != member->algorithm ||
                !members_share_model(group->first, member)))
            group++;
        if (group == end)
            study->groups[study->group_count++].first = member;
        group_insert(group, member);
    }
    for (size_t i = 0; i < study->group_count; i++)
        warn_of_wrong_lattice(&study->groups[i].first->system, DOUBT_REMARK, doubts);
    for (const struct member *member = members; member < members + count; member++)
        warn_of_odd_size(&member->system, doubts);
    mark_duplicates(members, count, doubts);
    warn_of_members(members, count, doubts);
    warn_of_held_members(members, count, doubts);
}

void study_release(struct study *study)
{
    for (size_t i = 0; i < study->group_count; i++)
        free(study->groups[i].members);
    free(study->groups);
}

bool member_number(const struct member *member, const char *name, struct job_number *out)
{
    static const char time_of[] = "tau_int.";
    const struct results *results = member->results;
    const bool is_time = strncmp(name, time_of, strlen(time_of)) == 0;
    char own[OBSERVABLE_NAME_SIZE];
    const bool is_ratio = quantity_observable(name + (is_time ? strlen(time_of) : 0), own);
    const size_t index = observables_find(member->observables, results->count, own);
    *out = (struct job_number){NO_ESTIMATE, name, HAS_TIMES, true};
    if (index == results->count) {
        const struct result *time = results->count > 0 ? catalogue_find(name) : NULL;
        if (time && time->class == RESULT_TIME)
            *out = (struct job_number){time->read(&results->summary),
                                       time->source ? time->source : time->name, time->needs, true};
        return time && time->class == RESULT_TIME;
    }
    const struct observable *observable = &member->observables[index];
    if (is_time) {
        out->estimate = results->times[index].tau_int.estimate;
        return observable->has_series;
    }
    const struct estimate value = results->values[index].estimate;
    const double divisor = is_ratio ? member->system.geometry.size : 1;
    out->estimate = (struct estimate){value.value / divisor, value.error / divisor};
    out->about = observable->name;
    /* Any other is made from a time. */
    if (observable->quantity->value || observable->placed.extra) {
        out->needs = ANY_JOB;
        out->needs_series =
            observable->quantity->is_derivative || member->abilities->averaging == OVER_WEIGHTS;
    }
    return true;
}

bool member_estimate(const struct member *member, const char *name, struct estimate *out)
{
    struct job_number number;
    const bool exists = member_number(member, name, &number);
    *out = number.estimate;
    return exists;
}

bool group_has_quantity(const struct group *group, const char *quantity)
{
    for (size_t i = 0; i < group->count; i++)
        if (member_estimate(group->members[i], quantity, &(struct estimate){0}))
            return true;
    return false;
}

struct point_list group_points(const struct group *group, const char *quantity)
{
    struct point_list points = {.items = allocate(group->count, sizeof *points.items)};
    for (size_t i = 0; i < group->count && can(group->first->abilities, HAS_SIZE); i++) {
        const struct member *member = group->members[i];
        struct estimate estimate;
        if (member_counts(member) && member_estimate(member, quantity, &estimate) &&
            estimate.error > 0)
            points.items[points.count++] =
                (struct fit_point){member->system.geometry.size, estimate.value, estimate.error};
    }
    return points;
}
