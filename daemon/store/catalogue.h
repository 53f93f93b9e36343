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
 * `whole` also counts the bonds of graphs, which takes time but no memory. */
cJSON *store_caption(struct store *store, struct resource resource, bool whole,
                     struct error *error);

/* These two serve estimates, and leave it to a later read to report a failure. They give zeros for
 * what does not exist. */

/* The size of what `whole` adds. */
uint64_t store_whole_bytes(struct store *store, struct resource resource);

/* How much there is to analyse in a job, or in the jobs of a study. */
struct workload {
    uint64_t jobs;
    uint64_t most_measured; /* sweeps of any one job */
    uint64_t most_sites;
    uint64_t spec_bytes; /* of a study */
    struct {
        uint64_t text, loaded; /* in bytes */
    } graphs, largest_graph;
};
struct workload store_workload(struct store *store, struct resource resource);

/* Oldest first. A study's events are its submission and the decisions about its target. */
bool store_history(struct store *store, struct resource resource, struct history *out,
                   struct error *error);
