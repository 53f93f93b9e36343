/* What a job's configurations look like: its spins, and their correlation in space. The caller
 * deletes the documents. */
#pragma once

#include "daemon/store/store.h"
#include "schema/report/spins_report.h"

/* See spins_json. */
cJSON *analyse_spins(struct store *store, int64_t job, struct spins_view view, struct error *error);

/* Fails with ERROR_INVALID for a job that does not measure it. */
cJSON *analyse_correlation(struct store *store, int64_t job, struct error *error);
