/* Estimates the memory that an analysis takes, in bytes. */
#pragma once

#include "daemon/store/store.h"
#include "schema/resource.h"

enum { LEAST_ANALYSIS = 30 << 20 };

uint64_t series_analysis_memory(double measurements);

/* Of the results of a job or a study. 0 if it does not exist. */
uint64_t analysis_memory(struct store *store, struct resource resource);
