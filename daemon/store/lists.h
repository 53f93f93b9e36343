/* Reads across all jobs and studies: pages, counts, changes and the work that is left. */
#pragma once

#include "daemon/store/store.h"
#include "schema/resource.h"

enum { NO_STUDY = -1 };

struct page {
    enum resource_kind kind;
    const char *state; /* NULL for any */
    const char *name;  /* a part of it, in either case; NULL for any */
    int64_t study;     /* 0 for any, or NO_STUDY for jobs that belong to none */
    bool oldest_first;
    int64_t after; /* the last id of the previous page, or 0 */
    size_t limit;
};

/* Gives the ids of one page. `ids` must have room for page->limit of them. */
bool store_page(struct store *store, const struct page *page, int64_t *ids, size_t *count,
                struct error *error);

/* Counts the jobs, or the studies, in each state. */
bool store_count_states(struct store *store, enum resource_kind kind, uint64_t out[STATE_COUNT],
                        struct error *error);

/* A job that changed, or a job or a study that was deleted. */
struct feed_entry {
    int64_t revision;
    int64_t job;   /* 0 if a whole study was deleted */
    int64_t study; /* 0 for none */
    bool deleted;
};

/* The next changes after a revision. A job appears once, at its latest. */
bool store_feed(struct store *store, int64_t after, struct feed_entry *out, size_t capacity,
                size_t *count, struct error *error);

/* The core-seconds that an active local job still needs, at the speed that it has shown. */
struct demand {
    int64_t priority;
    double seconds;
};

/* Lists the demand of every such job that has shown a speed. The caller frees *out. */
bool store_demands(struct store *store, struct demand **out, size_t *count, struct error *error);
