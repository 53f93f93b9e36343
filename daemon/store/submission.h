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

bool store_add_job(struct store *store, const struct job_spec *spec, const struct idempotency *once,
                   int64_t *id, struct error *error);
bool store_add_study(struct store *store, const struct study_spec *spec,
                     const struct idempotency *once, int64_t *id, struct error *error);

/* Asked about each job that a change would add. */
struct admission {
    bool (*check)(const void *context, const struct job_spec *spec, struct error *error);
    const void *context;
};

/* A job that was done and gets more sweeps goes back into the queue. */
bool store_change(struct store *store, struct resource resource, const struct change *change,
                  struct admission admission, struct error *error);
