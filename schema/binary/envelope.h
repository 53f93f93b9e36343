/* The frame around every binary record, in the database and in spool files. All is little-endian.
 *
 *   bytes 0-7    XXH3 checksum of the rest, seeded with the record's owner
 *   bytes 8-11   kind, four letters
 *   bytes 12-15  version of the payload
 *   bytes 16-23  size of the payload
 *   then         the payload as one zstd frame
 *
 * Each kind of record has a version of its own. To change a payload, raise the version in its
 * record_kind, write only the new form, and have its reader go by the cursor's version. */
#pragma once

#include <stdint.h>
#include <string.h>

#include "engine/base/error.h"
#include "schema/buffer.h"

struct record_kind {
    char tag[5];
    uint32_t version; /* the one that is written; every earlier one is read too */
    const char *noun; /* for messages */
};

/* Reads a payload. Past its end every take gives zeros or NULL, and `overrun` is set. */
struct cursor {
    const char *next;
    size_t left;
    bool overrun;
    uint32_t version; /* of the record that it was written as */
};

/* `owner` ties a record to one chain: under any other it reads as damaged. Appends to *out.
 * This form is for records of bounded size, and aborts when memory is gone. */
void envelope_seal(const struct record_kind *kind, uint64_t owner, const struct buffer *payload,
                   struct buffer *out);

/* The same for a record that grows with the lattice. Without memory it fails with ERROR_SYSTEM. */
bool envelope_seal_large(const struct record_kind *kind, uint64_t owner,
                         const struct buffer *payload, struct buffer *out, struct error *error);

/* Replaces *payload, which the caller releases whatever happens, and sets *cursor to its start.
 * Fails with ERROR_DAMAGED for a record that is not sound, and ERROR_SYSTEM for lack of memory. */
bool envelope_open(const struct record_kind *kind, uint64_t owner, const struct buffer *record,
                   size_t max_payload, struct buffer *payload, struct cursor *cursor,
                   struct error *error);

/* Fails with the message for a record that cannot be right. */
void envelope_reject(const struct record_kind *kind, const char *reason, struct error *error);

static inline uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

void put_u64(struct buffer *payload, uint64_t value);
void put_double(struct buffer *payload, double value);

const void *take_bytes(struct cursor *cursor, size_t size);
uint64_t take_u64(struct cursor *cursor);
double take_double(struct cursor *cursor);
