/* The frame around every binary record, in the database and in spool files. All is little-endian.
 *
 *   bytes 0-7    XXH3 checksum of the rest, seeded with the record's owner
 *   bytes 8-11   kind, four letters
 *   bytes 12-15  format version
 *   bytes 16-23  size of the payload
 *   then         the payload as one zstd frame
 *
 * To change a payload, raise FORMAT_VERSION, write only the new form, and keep reading the old. */
#pragma once

#include <stdint.h>
#include <string.h>

#include "engine/base/error.h"
#include "schema/buffer.h"

enum { FORMAT_VERSION = 1 };

struct record_kind {
    char tag[5];
    const char *noun; /* for messages */
};

/* `owner` ties a record to one chain: under any other it reads as damaged. Appends to *out. */
void envelope_seal(const struct record_kind *kind, uint64_t owner, const struct buffer *payload,
                   struct buffer *out);

/* Replaces *payload, which the caller releases whatever happens. */
bool envelope_open(const struct record_kind *kind, uint64_t owner, const struct buffer *record,
                   size_t max_payload, struct buffer *payload, struct error *error);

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

/* Reads a payload. Past its end every take gives zeros or NULL, and `overrun` is set. */
struct cursor {
    const char *next;
    size_t left;
    bool overrun;
};

const void *take_bytes(struct cursor *cursor, size_t size);
uint64_t take_u64(struct cursor *cursor);
double take_double(struct cursor *cursor);
