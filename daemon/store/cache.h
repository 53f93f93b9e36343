/* Keeps analyses, so that they need not be made again. Nothing depends on one being there. */
#pragma once

#include "daemon/store/store.h"
#include "schema/buffer.h"
#include "schema/resource.h"

/* Where an analysis is cached. A job has one part, and a study may have many. */
struct cache_entry {
    struct resource owner;
    int64_t part;
    char key[96]; /* says what the analysis was made from */
};

/* `version` must change whenever the data that the analysis is made from do. */
struct cache_entry cache_entry_of(struct resource owner, int64_t part, uint64_t version);

/* Whether a record was cached under this key. The caller releases it either way. */
bool store_cached(struct store *store, const struct cache_entry *entry, struct buffer *record);

/* Replaces the part's record. Failing to is no error. */
void store_cache(struct store *store, const struct cache_entry *entry, const struct buffer *record);
