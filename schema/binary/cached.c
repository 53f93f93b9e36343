#include "schema/binary/cached.h"

#include "engine/base/memory.h"

static const struct record_kind results_kind = {"RSLT", 1, "cached result"};
static const struct record_kind curve_kind = {"CURV", 1, "cached curve"};

enum { MAX_PAYLOAD = 256 << 20, SUMMARY_BYTES = offsetof(struct results_summary, doubts) };

static void take_into(struct cursor *cursor, void *out, size_t size)
{
    if (size > 0)
        memcpy(out, must((void *)take_bytes(cursor, size)), size);
}

/* Each text ends with its NUL, and an empty name stands for none. */
static void put_doubts(struct buffer *payload, const struct doubts *doubts)
{
    for (size_t i = 0; i < doubts->count; i++) {
        const struct doubt *doubt = &doubts->items[i];
        const char *const texts[] = {doubt->about ? doubt->about : "", doubt->message};
        put_u64(payload, doubt->code);
        put_u64(payload, doubt->kind);
        for (size_t j = 0; j < LENGTH(texts); j++)
            buffer_append(payload, texts[j], strlen(texts[j]) + 1);
    }
}

/* NULL unless the text ends within the payload. */
static const char *take_text(struct cursor *cursor)
{
    const char *start = (const char *)take_bytes(cursor, 0);
    return start ? (const char *)take_bytes(cursor, strnlen(start, cursor->left) + 1) : NULL;
}

/* They fill the rest of the payload. */
static bool take_doubts(struct cursor *cursor, struct doubts *doubts)
{
    while (cursor->left > 0) {
        const uint64_t code = take_u64(cursor), kind = take_u64(cursor);
        const char *about = take_text(cursor), *message = take_text(cursor);
        if (!about || !message || code >= WARNING_CODE_COUNT || kind > DOUBT_GRAVE)
            return false;
        doubt_copy(doubts, &(struct doubt){(enum warning_code)code, (enum doubt_kind)kind,
                                           *about ? about : NULL, message});
    }
    return true;
}

void cached_results_write(const struct results *results, uint64_t state_hash, uint64_t owner,
                          struct buffer *out)
{
    struct buffer payload = {0};
    put_u64(&payload, state_hash);
    buffer_append(&payload, &results->summary, SUMMARY_BYTES);
    buffer_append(&payload, results->values, results->count * sizeof *results->values);
    buffer_append(&payload, results->times, results->count * sizeof *results->times);
    buffer_append(&payload, results->relative_variances, results->count * sizeof(struct estimate));
    put_doubts(&payload, &results->summary.doubts);
    envelope_seal(&results_kind, owner, &payload, out);
    buffer_release(&payload);
}

bool cached_results_read(const struct buffer *record, uint64_t owner, struct results *results,
                         uint64_t *state_hash)
{
    const size_t values = results->count * sizeof *results->values,
                 times = results->count * sizeof *results->times,
                 variances = results->count * sizeof(struct estimate);
    struct buffer payload = {0};
    struct cursor cursor;
    bool ok = envelope_open(&results_kind, owner, record, MAX_PAYLOAD, &payload, &cursor,
                            &(struct error){0}) &&
              cursor.left >= sizeof *state_hash + SUMMARY_BYTES + values + times + variances;
    if (ok) {
        *state_hash = take_u64(&cursor);
        take_into(&cursor, &results->summary, SUMMARY_BYTES);
        take_into(&cursor, results->values, values);
        take_into(&cursor, results->times, times);
        take_into(&cursor, results->relative_variances, variances);
        ok = take_doubts(&cursor, &results->summary.doubts);
    }
    buffer_release(&payload);
    return ok;
}

void cached_curve_write(const struct curve *curve, uint64_t owner, struct buffer *out)
{
    struct buffer payload = {0};
    buffer_append(&payload, curve->nodes, curve->node_count * sizeof *curve->nodes);
    buffer_append(&payload, curve->values,
                  curve->node_count * curve->observable_count * sizeof *curve->values);
    envelope_seal(&curve_kind, owner, &payload, out);
    buffer_release(&payload);
}

bool cached_curve_read(const struct buffer *record, uint64_t owner, struct curve *curve)
{
    const size_t row = curve->observable_count * sizeof *curve->values;
    struct buffer payload = {0};
    struct cursor cursor;
    const bool ok = envelope_open(&curve_kind, owner, record, MAX_PAYLOAD, &payload, &cursor,
                                  &(struct error){0}) &&
                    cursor.left % (sizeof *curve->nodes + row) == 0;
    if (ok) {
        curve->node_count = cursor.left / (sizeof *curve->nodes + row);
        curve->nodes = allocate(curve->node_count, sizeof *curve->nodes);
        curve->values = allocate(curve->node_count, row);
        take_into(&cursor, curve->nodes, curve->node_count * sizeof *curve->nodes);
        take_into(&cursor, curve->values, curve->node_count * row);
    }
    buffer_release(&payload);
    return ok;
}
