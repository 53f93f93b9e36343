/* The snapshots that one slice of a replica takes. Its payload: how many the replica took before,
 * how many follow, and then the bytes of spins.h for each. */
#pragma once

#include "schema/binary/chunk.h"
#include "schema/spec/job_spec.h"

/* Collects them. It borrows the spec. */
struct snapshot_writer {
    const struct job_spec *spec;
    uint64_t start;
    size_t count;
    struct buffer payload; /* empty if the replica has all that it plans */
};

/* For a replica that has measured so many sweeps. Fails with ERROR_SYSTEM for lack of memory. The
 * caller releases the writer's payload whatever happens. */
bool snapshots_begin(struct snapshot_writer *writer, const struct job_spec *spec, uint64_t measured,
                     struct error *error);

/* Takes a snapshot if one is due after so many measured sweeps. Returns the bytes that it adds. */
size_t snapshots_offer(struct snapshot_writer *writer, const struct chain *chain,
                       uint64_t measured);

/* Without any snapshot the record stays empty. The caller releases it. */
bool snapshots_write(struct snapshot_writer *writer, uint64_t owner, struct chunk *out,
                     struct error *error);

/* Replaces *spins, which the caller releases whatever happens, by the chunk's snapshots. Fails with
 * ERROR_DAMAGED unless the record holds just those, and ERROR_SYSTEM for lack of memory. */
bool snapshots_read_chunk(const struct job_spec *spec, const struct chunk *chunk, uint64_t owner,
                          struct buffer *spins, struct error *error);
