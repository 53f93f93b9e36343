/* Each file of handlers ends with its table of routes, whose last has no method. */
#pragma once

#include "api/handlers/waiting.h"
#include "api/router.h"
#include "daemon/results/study.h"
#include "engine/analysis/study/scaling/ansatz.h"

extern const struct route resource_routes[], result_routes[], series_routes[], user_data_routes[],
    collapse_routes[], event_routes[], system_routes[], file_routes[], configuration_routes[];

/* The largest body of a route that takes a table or a change. */
enum { MAX_TABLE_BYTES = 4 << 20 };

/* From ?ansatz= and the constants that it needs. */
#define ANSATZ_PARAMETERS "ansatz k m delta limit"
bool requested_ansatz(const struct request *request, struct ansatz *out, struct error *error);

/* ?observable=, which is required. NULL if it is missing. */
const char *requested_observable(const struct request *request, const char *examples,
                                 struct error *error);

/* The study that the path names, after ?wait=. Fails unless it is a scan. The caller destroys it.
 */
struct analysed_study *requested_scan(const struct request *request, enum study_depth depth,
                                      struct error *error);
