/* Adds jobs and studies, and changes their specs. Each call is one commit. */
#pragma once

#include "daemon/store/store.h"
#include "schema/resource.h"
#include "schema/spec/change.h"

/* A request that repeats a key gets the first one's id, if the hashes agree. */
struct idempotency {
    const char *key; /* NULL for none */
    uint64_t request_hash;
};

/* These copy the spec, and give the id of the new resource, or of the one that the key
 * made first. */
bool store_add_job(struct store *store, const struct job_spec *spec, const struct idempotency *once,
                   int64_t *id, struct error *error);
bool store_add_study(struct store *store, const struct study_spec *spec,
                     const struct idempotency *once, int64_t *id, struct error *error);

/* Asked about each job that a change would add. */
struct admission {
    bool (*check)(const void *context, const struct job_spec *spec, struct error *error);
    const void *context;
};

/* A job that was done and gets more sweeps goes back into the queue. In a paused study, such
 * jobs and new ones are paused instead. More work for a cancelled job or study
 * is ERROR_CONFLICT. */
bool store_change(struct store *store, struct resource resource, const struct change *change,
                  struct admission admission, struct error *error);
