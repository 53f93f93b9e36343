#include "schema/spec/target_check.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/plan/goal.h"
#include "engine/base/memory.h"
#include "schema/buffer.h"

/* Adds to a list such as "a, b, c", unless it is there. */
static void list_once(struct buffer *list, const char *name)
{
    const size_t length = strlen(name);
    for (const char *at = list->bytes; at && (at = strstr(at, name)); at++)
        if ((at == list->bytes || at[-1] == ' ') && (at[length] == ',' || !at[length]))
            return;
    buffer_printf(list, "%s%s", list->size > 0 ? ", " : "", name);
}

/* There are too many observables for one message, so each field is named just once. */
static void list_observables(const struct member *member, struct buffer *whole,
                             struct buffer *stems, struct buffer *fields)
{
    for (size_t i = 0; i < member->results->count; i++) {
        const struct observable *observable = &member->observables[i];
        if (observable->quantity->is_derivative || !member_gives(member, observable->name))
            continue;
        if (observable->quantity->family != PER_FIELD) {
            list_once(whole, observable->name);
            continue;
        }
        list_once(stems, observable->quantity->name);
        list_once(fields, field_names[observable->field]);
    }
}

/* Why the spec has no such number, or a hint at what it may lack. */
static const char *reason_for(const char *of, const struct answer *answer, bool has_exponents)
{
    const struct result *result = catalogue_find(of);
    struct job_number number;
    const enum ability needs = member_number(answer->study.members, of, &number) ? number.needs
                               : result                                          ? result->needs
                                                                                 : ANY_JOB;
    const char *lack = answer->study.members->abilities->lacks[needs];
    return lack              ? lack
           : !has_exponents  ? "exponents take two sizes, and critical_point a scan too"
           : answer->is_scan ? NULL
                             : "critical_point takes a scan";
}

static void refuse(const char *of, const struct answer *answer, struct error *error)
{
    struct buffer whole = {0}, stems = {0}, fields = {0};
    static const enum result_class of_sizes[] = {RESULT_PLACE, RESULT_EXPONENT, RESULT_DERIVED};
    for (size_t i = 0; i < LENGTH(of_sizes); i++)
        FOR_EACH_RESULT(result, of_sizes[i])
            if (answer_gives(answer, result))
                list_once(&whole, result->name);
    const char *reason = reason_for(of, answer, whole.size > 0);
    FOR_EACH_RESULT(time, RESULT_TIME)
        if (member_gives(answer->study.members, time->name))
            list_once(&whole, time->name);
    list_observables(answer->study.members, &whole, &stems, &fields);
    assert(fields.bytes);
    error_set(
        error, ERROR_INVALID, "target.of",
        "this spec gives no \"%s\"%s%s. Allowed: %s; and for each field (%s), as in chi_%.*s: %s",
        of, reason ? "; " : "", reason ? reason : "", whole.bytes, fields.bytes,
        (int)strcspn(fields.bytes, ","), fields.bytes, stems.bytes);
    buffer_release(&whole);
    buffer_release(&stems);
    buffer_release(&fields);
}

/* Results with a value for every observable, and no error for any, so that nothing is fitted. */
static void make_up_results(struct results *results, size_t count)
{
    results_create(results, count);
    results->summary.sweeps = 1;
    for (size_t i = 0; i < count; i++)
        results->values[i].estimate.value = 1;
}

/* Takes the jobs that have a part in the answer. In a scan those are the jobs of one step inside
 * it, since an end may have a symmetry of its own, and so other observables. */
static size_t fill_members(const struct job_spec *jobs, size_t count, bool is_scan,
                           struct member *members, struct results *results)
{
    size_t taken = 0;
    for (const struct job_spec *job = jobs; job < jobs + count; job++) {
        if (is_scan && !model_spec_equal(&job->model, &jobs[count / 2].model))
            continue;
        size_t listed;
        members[taken] =
            (struct member){.system = job->system,
                            .algorithm = job->algorithm,
                            .layout = job->layout,
                            .abilities = &job->abilities,
                            .seed = taken,
                            .observables = observables_list(&job->system, &job->layout, &listed),
                            .results = &results[taken]};
        if (taken > 0 && members[taken - 1].results->count == listed)
            members[taken].results = members[taken - 1].results;
        else
            make_up_results(&results[taken], listed);
        taken++;
    }
    return taken;
}

bool target_check(const char *of, const struct job_spec *jobs, size_t count, bool is_scan,
                  struct error *error)
{
    struct member *members = allocate(count, sizeof *members);
    struct results *results = allocate(count, sizeof *results);
    const size_t taken = fill_members(jobs, count, is_scan, members, results);
    struct answer answer;
    answer_create(&answer, members, taken);
    answer.is_scan = is_scan;
    size_t found;
    free(goals_list(&answer, of, &found));
    if (found == 0)
        refuse(of, &answer, error);
    answer_release(&answer);
    for (size_t i = 0; i < taken; i++) {
        free((void *)members[i].observables);
        if (members[i].results == &results[i])
            results_release(&results[i]);
    }
    free(members);
    free(results);
    return found > 0;
}

bool target_check_sizes(const struct target_spec *target, const cJSON *study, struct error *error)
{
    return json_get(study, "sizes") || (!target->adds_sizes && target->max_size == 0) ||
           FAIL_FIELD(error, target->adds_sizes ? "target.adds_sizes" : "target.max_size",
                      "is for a study of models or a scan on a lattice, whose sizes can grow; %s",
                      study ? "this one has a graph or a list of jobs"
                            : "leave out size, and ask for an exponent");
}
