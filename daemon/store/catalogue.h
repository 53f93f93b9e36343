/* Reads one job or study. The caller releases what it gets, also after a failure. */
#pragma once

#include "daemon/store/store.h"
#include "schema/resource.h"

/* This and the next two fail with ERROR_NOT_FOUND if the resource does not exist. */
bool store_state(struct store *store, struct resource resource, enum state *out,
                 struct error *error);

/* `whole` adds what may be large: a job's graph, or a study's spec. */
bool store_job(struct store *store, int64_t id, bool whole, struct job_record *out,
               struct error *error);
bool store_study(struct store *store, int64_t id, bool whole, struct study_record *out,
                 struct error *error);

/* What a job or a study simulates, as the document of caption_finish with its `state`; or NULL.
 * `whole` also counts the bonds of graphs, which may be large. */
cJSON *store_caption(struct store *store, struct resource resource, bool whole,
                     struct error *error);

/* How much there is to analyse in a job, or in the jobs of a study. All zeros if it does not exist.
 */
struct workload {
    uint64_t jobs;
    uint64_t most_measured; /* sweeps of any one job */
    uint64_t most_sites;
};
bool store_workload(struct store *store, struct resource resource, struct workload *out,
                    struct error *error);

/* Oldest first. A study's events are its submission and the decisions about its target. */
bool store_history(struct store *store, struct resource resource, struct history *out,
                   struct error *error);
