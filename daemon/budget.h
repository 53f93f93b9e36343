/* The memory of --memory, shared between the workers' tasks and the threads that answer requests.
 *
 * Those who must wait are served in the order in which they came, and the scheduler's next task has
 * a place in that line too, so neither side starves the other. Only one request at a time may wait
 * while it holds memory, and it waits at the front, so there is no deadlock. Memory that is held
 * for as long as a client likes is on loan, and is recalled if it holds up the line.
 *
 * Any thread may call these functions; the three about tasks are for the scheduler alone. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>

struct budget;

struct budget *budget_create(uint64_t total);

/* No request may hold or await memory. */
void budget_destroy(struct budget *budget);

/* Takes memory for a task, and never waits. If it returns false, the task keeps a place in the line
 * until a later call succeeds or budget_withdraw_task gives the place up. */
bool budget_reserve_task(struct budget *budget, uint64_t bytes);
void budget_withdraw_task(struct budget *budget);
void budget_release_task(struct budget *budget, uint64_t bytes);

/* How to get a loan back. `recall` must soon lead to its release, and must not use the budget. Any
 * thread may call it, once, but not after the release. */
struct loan_terms {
    double patience; /* seconds for which the first in the line may be kept waiting */
    void (*recall)(int borrower);
    int borrower;
};

/* One request's share. Set `budget` and leave the rest as zeros. */
struct reservation {
    struct budget *budget;
    uint64_t bytes;

    struct loan_terms terms;
    double lent_since; /* on the steady clock; 0 unless it is on loan */
    bool is_recalled;
    LIST_ENTRY(reservation) link;
};

/* Asked ten times a second while a request waits. `on_tasks` says that it waits for tasks to end
 * their slices, rather than for other requests. It must not use the budget. */
struct wait_limit {
    bool (*is_reached)(void *context, bool on_tasks);
    void *context;
};

/* Raises a reservation to `bytes`, or to the whole budget if that is less. Returns false, with the
 * reservation as it was, once the limit is reached or if waiting could deadlock. */
bool reservation_raise(struct reservation *reservation, uint64_t bytes, struct wait_limit limit);

/* Raises it at once, even beyond the budget, for a request that must not wait. Others then wait
 * the longer. */
void reservation_overdraw(struct reservation *reservation, uint64_t bytes);

/* Puts what it holds on loan, until it is released. It must not be raised meanwhile. */
void reservation_lend(struct reservation *reservation, struct loan_terms terms);

/* Gives everything back. The reservation may be empty, and may be used again. */
void reservation_release(struct reservation *reservation);

struct budget_usage {
    uint64_t request_bytes;
    bool tasks_must_yield; /* the next request cannot fit until a slice ends */
    double task_waited;    /* seconds for which the next task has been in the line, or 0 */
};
struct budget_usage budget_usage(struct budget *budget);
