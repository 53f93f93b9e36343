/* The database in a data folder. Every function of the store may be called from any thread.
 *
 * One connection does all the writing, under a lock, and syncs each commit before it returns. Reads
 * use a pool of connections, and are never held open while a client is waited for. A write that
 * fails with ERROR_STORAGE changes nothing, and the fault stands as a status until one succeeds. */
#pragma once

#include <stdint.h>

#include "engine/base/error.h"

#define DATABASE_NAME "ashkind.db"

enum durability {
    DURABLE,
    SCRATCH, /* for a folder that is thrown away: nothing is synced */
};

struct store;

/* Creates the folder and the database if need be, and migrates an older one. A folder that another
 * process uses is refused, and so is a damaged, foreign or newer database, which
 * stays untouched. */
struct store *store_open(const char *folder, enum durability durability, struct error *error);
void store_close(struct store *store);

/* Rises with every change to a job. */
int64_t store_revision(struct store *store);

/* Returns once the revision is past `seen`, the time is up, or store_interrupt has been called. */
void store_wait(struct store *store, int64_t seen, double seconds);

/* Ends all waits, now and in future. */
void store_interrupt(struct store *store);
bool store_is_interrupted(struct store *store);

/* Whether the last write failed for the disk's sake, and why. */
bool store_fault(struct store *store, struct error *out);

/* Tries a write, which clears the fault if it works. */
void store_probe(struct store *store);

struct store_usage {
    uint64_t database_bytes;
    uint64_t free_bytes; /* on its disk */
};
struct store_usage store_usage(struct store *store);

/* A consistent copy of the database, as a descriptor of a file with no name; or -1. */
int store_backup(struct store *store, struct error *error);
