/* Linked into a daemon with --wrap, this crashes it in any work on a lattice of size 13.
 *
 * ASHKIND_CRASH says where and how, as in "slice:segv". The places are slice, team (a second thread
 * of a slice), job and study (their analyses), and plan. The ways are segv, abort and stack. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "daemon/slice.h"
#include "engine/analysis/job/analyse.h"
#include "engine/analysis/plan/next_round.h"
#include "engine/update/team.h"

enum { DOOMED_SIZE = 13 };

static size_t descend(size_t depth) // NOLINT(misc-no-recursion)
{
    volatile char frame[1024] = {0};
    return depth == SIZE_MAX ? 0 : descend(depth + 1) + (size_t)frame[depth % sizeof frame];
}

static void crash_at(const char *place, const struct system *system)
{
    const char *order = getenv("ASHKIND_CRASH");
    if (!order || strncmp(order, place, strlen(place)) != 0 || system->geometry.size != DOOMED_SIZE)
        return;
    if (strstr(order, "abort"))
        abort();
    if (strstr(order, "stack"))
        exit((int)descend(0));
    *(volatile char *)mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) = 1;
}

static void crash_second_member(void *system, size_t member)
{
    if (member == 1)
        crash_at("team", system);
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
__typeof__(slice_run) __real_slice_run, __wrap_slice_run;
__typeof__(results_analyse) __real_results_analyse, __wrap_results_analyse;
__typeof__(study_create) __real_study_create, __wrap_study_create;
__typeof__(plan_round) __real_plan_round, __wrap_plan_round;

bool __wrap_slice_run(const struct slice_setup *setup, const struct checkpoint *from,
                      struct slice *out, struct error *error)
{
    crash_at("slice", &setup->spec->system);
    struct team *team = team_create(2);
    team_run(team, crash_second_member, (void *)&setup->spec->system);
    team_destroy(team);
    return __real_slice_run(setup, from, out, error);
}

bool __wrap_results_analyse(const struct run *run, struct results *out, struct error *error)
{
    crash_at("job", run->system);
    return __real_results_analyse(run, out, error);
}

void __wrap_study_create(struct study *study, struct member *members, size_t count,
                         struct doubts *doubts)
{
    /* A submission makes up members to check its target, and those have no ids. */
    for (size_t i = 0; i < count && members[i].id; i++)
        crash_at("study", &members[i].system);
    __real_study_create(study, members, count, doubts);
}

void __wrap_plan_round(const struct plan_request *request, struct plan *out)
{
    for (size_t i = 0; i < request->answer->study.member_count; i++)
        crash_at("plan", &request->answer->study.members[i].system);
    __real_plan_round(request, out);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
