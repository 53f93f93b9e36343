/* Results from what is stored. These run on the caller's thread and hold no lock while they
 * compute. The caller deletes the documents. */
#pragma once

#include "daemon/store/store.h"
#include "engine/analysis/ansatz.h"
#include "schema/resource.h"

/* A job's results with the default window are cached until it moves on. */
cJSON *analyse_results(struct store *store, struct resource resource, double window_factor,
                       struct error *error);

/* A NULL name stands for the leading energy. */
cJSON *analyse_correlation(struct store *store, int64_t job, const char *name, double window_factor,
                           struct error *error);

/* See study_fits_json. */
cJSON *analyse_study_fits(struct store *store, int64_t study, const char *quantity,
                          const struct ansatz *ansatz, size_t selected, double window_factor,
                          struct error *error);

/* See spins_json. */
cJSON *analyse_spins(struct store *store, int64_t job, uint32_t replica, uint32_t max_width,
                     struct error *error);
