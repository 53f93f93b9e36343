#include "engine/update/team.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "engine/base/errand.h"
#include "engine/base/memory.h"

struct member {
    struct team *team;
    pthread_t thread;
    atomic_size_t jobs_done;
};

struct team {
    size_t size;
    size_t present; /* members [1, present) have threads */
    struct member *members;
    void (*job)(void *context, size_t member); /* NULL dismisses them */
    void *context;
    atomic_size_t jobs_given;
    const struct errand *errand; /* of the thread that made it */
};

static void await(const atomic_size_t *counter, size_t value)
{
    while (atomic_load_explicit(counter, memory_order_acquire) != value)
        sched_yield();
}

static void *serve(void *argument)
{
    struct member *member = argument;
    struct team *team = member->team;
    current_errand = team->errand;
    for (size_t job = 1;; job++) {
        await(&team->jobs_given, job);
        if (!team->job)
            return NULL;
        team->job(team->context, (size_t)(member - team->members));
        atomic_store_explicit(&member->jobs_done, job, memory_order_release);
    }
}

struct team *team_create(size_t size)
{
    struct team *team = allocate(1, sizeof *team);
    team->size = size;
    team->errand = current_errand;
    team->members = allocate(size, sizeof *team->members);
    for (team->present = 1; team->present < size; team->present++) {
        struct member *member = &team->members[team->present];
        member->team = team;
        if (pthread_create(&member->thread, NULL, serve, member) != 0)
            break;
    }
    return team;
}

static size_t give(struct team *team, void (*job)(void *context, size_t member), void *context)
{
    team->job = job;
    team->context = context;
    return atomic_fetch_add_explicit(&team->jobs_given, 1, memory_order_release) + 1;
}

void team_destroy(struct team *team)
{
    give(team, NULL, NULL);
    for (size_t i = 1; i < team->present; i++)
        pthread_join(team->members[i].thread, NULL);
    free(team->members);
    free(team);
}

void team_run(struct team *team, void (*job)(void *context, size_t member), void *context)
{
    const size_t given = team->present > 1 ? give(team, job, context) : 0;
    job(context, 0);
    for (size_t i = team->present; i < team->size; i++)
        job(context, i);
    for (size_t i = 1; i < team->present; i++)
        await(&team->members[i].jobs_done, given);
}
