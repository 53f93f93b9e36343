/* The documents that one job's analysis gives. The caller deletes them. */
#pragma once

#include "engine/analysis/results.h"
#include "schema/spec/job_spec.h"

/* Stored results are reused only under the same value. Raise it with any change to an analysis or
 * to this document, so that a corrected result reaches old jobs too. */
enum { RESULTS_REVISION = 2 };

/* `spin_hashes` has an entry for each replica. */
cJSON *job_results_json(const struct job_spec *spec, const struct results *results,
                        const uint64_t *spin_hashes);

cJSON *correlation_json(const char *observable, const struct correlation *correlation);

/* The spins as rows along x. Where a lattice has more than `max_width` rows or columns, only every
 * so many are given. */
cJSON *spins_json(const struct job_spec *spec, uint32_t replica, const struct chain_state *state,
                  uint32_t max_width);
