/* Finds out which piece of work a crash was in, so that store/crashes.h can count it.
 *
 * A thread names its errand while it works. If it then faults or aborts, a signal handler appends
 * that errand to the file `crashes` in the data folder, and the next start moves it into the
 * database. A signal that another process sent, such as SIGKILL, is nobody's fault. */
#pragma once

#include "daemon/store/crashes.h"
#include "engine/base/errand.h"

/* It lives on the stack of its thread. */
struct errand {
    struct resource resource;
    enum work work;
    uint32_t replica; /* of a slice; the thread keeps it up to date */
    const struct errand *outer;
    void *signal_stack; /* NULL unless this errand set it up */
};

/* Counts the crashes in the file, and watches for the next. Call it once, before any work starts.
 */
bool errands_watch(struct store *store, const char *folder, struct error *error);

/* Errands may nest, and the innermost takes the blame. */
void errand_begin(struct errand *errand, enum work work, struct resource resource);
void errand_end(struct errand *errand);

/* Begins an analysis, unless that has crashed too often: see store_allows_analysis. The errand
 * must be ended either way. */
bool errand_begin_analysis(struct errand *errand, struct store *store, struct resource resource,
                           struct error *error);
