#include "daemon/budget.h"

#include <assert.h>
#include <stdlib.h>
#include <sys/queue.h>
#include <uv.h>

#include "daemon/clock.h"
#include "engine/base/memory.h"

enum { CHECK_NANOSECONDS = 100000000 };

/* A place in the line. A request's lives on its thread's stack. */
struct waiter {
    TAILQ_ENTRY(waiter) link;
    uint64_t held;
    uint64_t wanted; /* beyond what it holds */
    double since;    /* on the steady clock */
};

struct budget {
    uint64_t total;
    uv_mutex_t lock; /* for all below */
    uv_cond_t changed;
    uint64_t task_bytes, request_bytes;
    TAILQ_HEAD(, waiter) line;
    struct waiter task; /* `since` is 0 while it is not in the line */
    LIST_HEAD(, reservation) loans;
};

struct budget *budget_create(uint64_t total)
{
    struct budget *budget = allocate(1, sizeof *budget);
    budget->total = total;
    TAILQ_INIT(&budget->line);
    if (uv_mutex_init(&budget->lock) || uv_cond_init(&budget->changed))
        abort();
    return budget;
}

void budget_destroy(struct budget *budget)
{
    assert(budget->request_bytes == 0);
    uv_cond_destroy(&budget->changed);
    uv_mutex_destroy(&budget->lock);
    free(budget);
}

/* Whether a waiter fits beside all that is held, and all that those before it want. */
static bool has_room(const struct budget *budget, const struct waiter *waiter)
{
    uint64_t bytes = budget->task_bytes + budget->request_bytes + waiter->wanted;
    for (const struct waiter *ahead = TAILQ_FIRST(&budget->line); ahead != waiter;
         ahead = TAILQ_NEXT(ahead, link))
        bytes += ahead->wanted;
    return bytes <= budget->total;
}

static bool tasks_must_yield(const struct budget *budget)
{
    const struct waiter *first = TAILQ_FIRST(&budget->line);
    return first && first != &budget->task &&
           budget->task_bytes + first->held + first->wanted > budget->total;
}

/* Recalls loans, the newest first, while the first in the line would not fit beside them even if
 * all other requests were over. A task also waits beside the other tasks, which make way for a
 * request. */
static void recall_loans(struct budget *budget)
{
    const struct waiter *first = TAILQ_FIRST(&budget->line);
    uint64_t bytes =
        first->held + first->wanted + (first == &budget->task ? budget->task_bytes : 0);
    for (struct reservation *loan = LIST_FIRST(&budget->loans); loan; loan = LIST_NEXT(loan, link))
        bytes += loan->is_recalled ? 0 : loan->bytes;
    for (struct reservation *loan = LIST_FIRST(&budget->loans); loan;
         loan = LIST_NEXT(loan, link)) {
        if (bytes <= budget->total || loan->is_recalled ||
            steady_seconds() - MAX(first->since, loan->lent_since) < loan->terms.patience)
            continue;
        loan->terms.recall(loan->terms.borrower);
        loan->is_recalled = true;
        bytes -= loan->bytes;
    }
}

static void remove_task(struct budget *budget)
{
    if (budget->task.since == 0)
        return;
    TAILQ_REMOVE(&budget->line, &budget->task, link);
    budget->task.since = 0;
    uv_cond_broadcast(&budget->changed);
}

bool budget_reserve_task(struct budget *budget, uint64_t bytes)
{
    uv_mutex_lock(&budget->lock);
    if (budget->task.since == 0) {
        TAILQ_INSERT_TAIL(&budget->line, &budget->task, link);
        budget->task.since = steady_seconds();
    }
    budget->task.wanted = bytes;
    const bool granted = has_room(budget, &budget->task);
    if (granted) {
        budget->task_bytes += bytes;
        remove_task(budget);
    } else {
        recall_loans(budget);
    }
    uv_mutex_unlock(&budget->lock);
    return granted;
}

void budget_withdraw_task(struct budget *budget)
{
    uv_mutex_lock(&budget->lock);
    remove_task(budget);
    uv_mutex_unlock(&budget->lock);
}

static void give_back(struct budget *budget, uint64_t *account, uint64_t bytes)
{
    assert(*account >= bytes);
    *account -= bytes;
    uv_cond_broadcast(&budget->changed);
}

void budget_release_task(struct budget *budget, uint64_t bytes)
{
    uv_mutex_lock(&budget->lock);
    give_back(budget, &budget->task_bytes, bytes);
    uv_mutex_unlock(&budget->lock);
}

bool reservation_raise(struct reservation *reservation, uint64_t bytes, struct wait_limit limit)
{
    struct budget *budget = reservation->budget;
    bytes = MIN(bytes, budget->total);
    if (bytes <= reservation->bytes)
        return true;
    struct waiter waiter = {.held = reservation->bytes,
                            .wanted = bytes - reservation->bytes,
                            .since = steady_seconds()};
    uv_mutex_lock(&budget->lock);
    const struct waiter *first = TAILQ_FIRST(&budget->line);
    const bool may_wait = waiter.held == 0 || !first || first->held == 0;
    if (waiter.held > 0)
        TAILQ_INSERT_HEAD(&budget->line, &waiter, link);
    else
        TAILQ_INSERT_TAIL(&budget->line, &waiter, link);
    bool granted;
    while (!(granted = has_room(budget, &waiter)) && may_wait &&
           !limit.is_reached(limit.context, tasks_must_yield(budget))) {
        recall_loans(budget);
        (void)uv_cond_timedwait(&budget->changed, &budget->lock, CHECK_NANOSECONDS);
    }
    TAILQ_REMOVE(&budget->line, &waiter, link);
    if (granted) {
        budget->request_bytes += waiter.wanted;
        reservation->bytes = bytes;
    }
    assert(!granted || budget->task_bytes + budget->request_bytes <= budget->total);
    uv_cond_broadcast(&budget->changed);
    uv_mutex_unlock(&budget->lock);
    return granted;
}

void reservation_overdraw(struct reservation *reservation, uint64_t bytes)
{
    struct budget *budget = reservation->budget;
    if (bytes <= reservation->bytes)
        return;
    uv_mutex_lock(&budget->lock);
    budget->request_bytes += bytes - reservation->bytes;
    reservation->bytes = bytes;
    uv_mutex_unlock(&budget->lock);
}

void reservation_lend(struct reservation *reservation, struct loan_terms terms)
{
    struct budget *budget = reservation->budget;
    if (reservation->bytes == 0 || reservation->lent_since > 0)
        return;
    uv_mutex_lock(&budget->lock);
    reservation->terms = terms;
    reservation->lent_since = steady_seconds();
    LIST_INSERT_HEAD(&budget->loans, reservation, link);
    uv_mutex_unlock(&budget->lock);
}

void reservation_release(struct reservation *reservation)
{
    struct budget *budget = reservation->budget;
    if (reservation->bytes == 0)
        return;
    uv_mutex_lock(&budget->lock);
    if (reservation->lent_since > 0)
        LIST_REMOVE(reservation, link);
    give_back(budget, &budget->request_bytes, reservation->bytes);
    *reservation = (struct reservation){.budget = budget};
    uv_mutex_unlock(&budget->lock);
}

struct budget_usage budget_usage(struct budget *budget)
{
    uv_mutex_lock(&budget->lock);
    const struct budget_usage usage = {
        budget->request_bytes, tasks_must_yield(budget),
        budget->task.since == 0 ? 0 : steady_seconds() - budget->task.since};
    uv_mutex_unlock(&budget->lock);
    return usage;
}
