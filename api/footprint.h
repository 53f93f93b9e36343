/* Estimates the memory that a request takes, and reserves it from the service's budget until the
 * reply has been sent. The estimates go by the path and the body, so a new route needs nothing here
 * unless its needs are unlike the others'.
 *
 * These functions wait their turn. They fail with ERROR_SYSTEM, which is a 503, if that takes too
 * long, and with ERROR_TOO_LARGE for a body that the whole budget could not hold. */
#pragma once

#include "api/request.h"

/* Whether the request analyses its job or study. */
bool footprint_is_analysis(const struct request *request);

/* The largest body that the route and the budget allow. */
size_t footprint_max_body(const struct request *request);

/* Reserves for a body of `size` bytes that is still arriving, and for the work on it. */
bool footprint_reserve_upload(const struct request *request, size_t size, struct error *error);

/* Reserves for the handler's work: on the whole body, or on the job or study that it analyses. */
bool footprint_reserve(const struct request *request, struct error *error);

/* Reserves for some work on the request's job or study, whatever its path. */
bool footprint_reserve_analysis(const struct request *request, struct error *error);
bool footprint_reserve_description(const struct request *request, struct error *error);
bool footprint_reserve_change(const struct request *request, struct error *error);

/* Counts the description without waiting, even if that overdraws the budget. */
void footprint_count_description(const struct request *request);

/* Reserves for the body, parsed as `spec`, and for the graph that each job of a study copies. */
bool footprint_reserve_submission(const struct request *request, const cJSON *spec,
                                  struct error *error);

/* From now on the client sets the pace. Its connection is cut if the memory that is reserved keeps
 * other work waiting for long. */
void footprint_lend(const struct request *request);

/* Fails if this upload, which may be slow, holds memory that a job has long been waiting for. */
bool footprint_check_upload(const struct request *request, struct error *error);
