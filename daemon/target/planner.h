/* The thread that plans the rounds of targets, one at a time and in turn.
 *
 * It holds nothing that a restart would miss: the database says which targets are due. It takes no
 * lock while it analyses, and a decision about jobs that have changed meanwhile is dropped. */
#pragma once

#include "engine/base/error.h"

struct service;
struct planner;

/* The service's store, budget and scheduler must be running, and outlive the planner. */
struct planner *planner_start(const struct service *service, struct error *error);

/* Waits for the thread, which ends soon after store_interrupt. */
void planner_destroy(struct planner *planner);
