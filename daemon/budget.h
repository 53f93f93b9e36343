/* The memory of --memory, shared between the workers' tasks and the threads that answer requests.
 *
 * Those who must wait are served in the order in which they came, and the scheduler's next task has
 * a place in that line too, so neither side starves the other. Only one request at a time may wait
 * while it holds memory, and it waits at the front, so there is no deadlock.
 *
 * Any thread may call these functions; the three about tasks are for the scheduler alone. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct budget;

struct budget *budget_create(uint64_t total);

/* No request may hold or await memory. */
void budget_destroy(struct budget *budget);

/* Takes memory for a task, and never waits. If it returns false, the task keeps a place in the line
 * until a later call succeeds or budget_withdraw_task gives the place up. */
bool budget_reserve_task(struct budget *budget, uint64_t bytes);
void budget_withdraw_task(struct budget *budget);
void budget_release_task(struct budget *budget, uint64_t bytes);

/* One request's share. Set `budget` and leave the rest as zeros. */
struct reservation {
    struct budget *budget;
    uint64_t bytes;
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

/* Gives everything back. The reservation may be empty, and may be used again. */
void reservation_release(struct reservation *reservation);

struct budget_usage {
    uint64_t request_bytes;
    bool tasks_must_yield; /* the next request cannot fit until a slice ends */
    double task_waited;    /* seconds for which the next task has been in the line, or 0 */
};
struct budget_usage budget_usage(struct budget *budget);
