/* Estimates the memory that work on a stored job or study takes, in bytes. */
#pragma once

#include "daemon/store/store.h"
#include "schema/resource.h"

uint64_t series_analysis_memory(double measurements);

/* The rest give 0 for a resource that does not exist. */
typedef uint64_t memory_estimate(struct store *store, struct resource resource);

memory_estimate member_memory;      /* of the results of one more of its jobs at the same time */
memory_estimate curve_memory;       /* likewise of one more curve */
memory_estimate analysis_memory;    /* of its results, in any form */
memory_estimate description_memory; /* of printing it with its whole spec */
memory_estimate change_memory;      /* of reading that spec, changing it and printing it */
memory_estimate spins_memory;       /* of showing one configuration of a job */
memory_estimate snapshots_memory;   /* of downloading a job's snapshots */
memory_estimate series_memory;      /* of downloading its series */
