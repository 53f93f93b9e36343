/* Work in independent pieces, which other threads may help with. The engine starts none for this: a
 * program that has cores to spare says how to use them. Results never depend on that. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "engine/base/error.h"

struct shared_work {
    size_t count;
    bool (*run)(void *context, size_t index, struct error *error); /* it may share work itself */
    void *context;
    uint64_t memory; /* bytes that one piece may take; the caller has reserved those for itself */
};

/* Both run the pieces until all are done or one has failed. The second takes no help. */
bool share_run(const struct shared_work *work, struct error *error);
bool share_run_alone(const struct shared_work *work, struct error *error);

/* Has share_run call `run`, in every thread, or with NULL work alone again. No work may be under
 * way. */
void share_through(bool (*run)(void *context, const struct shared_work *work, struct error *error),
                   void *context);
