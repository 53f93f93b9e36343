/* Moves jobs between states, and deletes them. For a study, each call acts on all its jobs. */
#pragma once

#include "daemon/store/store.h"
#include "schema/resource.h"

enum action { ACTION_PAUSE, ACTION_RESUME, ACTION_CANCEL, ACTION_COUNT };

/* Asking for the state that it is in already is fine. Resuming a failed job tries it again.
 * Fails with ERROR_CONFLICT if no job can follow, or to resume any part of a cancelled study. */
bool store_act(struct store *store, struct resource resource, enum action action,
               struct error *error);

/* Fails a job with a message for its user, and logs that. It does nothing to a job that is gone or
 * has ended, and returns false only if the database took no write. */
bool store_fail_job(struct store *store, int64_t job, const char *message, struct error *error);

/* Gives the disk space back. A study goes with its last job. */
bool store_delete(struct store *store, struct resource resource, struct error *error);
