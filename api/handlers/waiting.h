/* The two ways to wait for a job or a study: ?wait= in silence, and ?watch with a running report.
 */
#pragma once

#include "api/reply.h"
#include "daemon/results/printout.h"

/* ?wait=. Leaves *seconds as it is if there is none. */
bool requested_wait(const struct request *request, double *seconds, struct error *error);

/* Returns once the request's resource has ended or cannot be read, the time is up, or the request
 * is over. */
void wait_at_most(const struct request *request, double seconds);

/* Holds the request for ?wait= seconds, or until its resource has ended. */
bool wait_for_end(const struct request *request, struct error *error);

/* Streams the progress of a resource, and then these results of it. `is_new` says that the request
 * submitted it. It gives up after ?wait= seconds, if there is such a parameter. */
bool reply_watch(const struct request *request, struct results_request wanted, bool is_new,
                 struct reply *reply, struct error *error);

/* Work counts as cancelled a moment before its workers have saved their last sweeps. This waits for
 * those if the request's resource is cancelled, and returns whether it is. */
bool wait_for_last_slices(const struct request *request);
