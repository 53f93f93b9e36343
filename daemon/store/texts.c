#include "daemon/store/texts.h"

#include "engine/base/memory.h"

enum { PIECE_BYTES = 1 << 16 };

static bool check(struct txn *txn, int status)
{
    if (status != SQLITE_OK)
        TXN_FAIL(txn,
                 status == SQLITE_CORRUPT || status == SQLITE_ERROR ? ERROR_DAMAGED : ERROR_STORAGE,
                 "cannot read a spec from the database: %s", sqlite3_errstr(status));
    return !txn->failed;
}

/* NULL on failure, which SQLite takes for an empty text. */
static sqlite3_blob *open_text(struct txn *txn, struct resource owner)
{
    const bool is_job = owner.kind == KIND_JOB;
    sqlite3_blob *text = NULL;
    if (!txn->failed)
        check(txn, sqlite3_blob_open(txn->connection->db, "main", is_job ? "graphs" : "study_specs",
                                     is_job ? "graph" : "spec", owner.id, false, &text));
    return text;
}

/* Returns how many bytes it read, which is 0 at the end and on failure. */
static size_t read_piece(struct txn *txn, sqlite3_blob *text, size_t offset, char *out,
                         size_t capacity)
{
    const size_t size = MIN((size_t)sqlite3_blob_bytes(text) - offset, capacity);
    return size > 0 && check(txn, sqlite3_blob_read(text, out, (int)size, (int)offset)) ? size : 0;
}

size_t text_size(struct txn *txn, struct resource owner)
{
    sqlite3_blob *text = open_text(txn, owner);
    const size_t size = (size_t)sqlite3_blob_bytes(text);
    sqlite3_blob_close(text);
    return size;
}

void text_read_start(struct txn *txn, struct resource owner, char *out, size_t capacity)
{
    sqlite3_blob *text = open_text(txn, owner);
    out[read_piece(txn, text, 0, out, capacity - 1)] = '\0';
    sqlite3_blob_close(text);
}

struct graph_tally text_tally_graph(struct txn *txn, int64_t job)
{
    sqlite3_blob *text = open_text(txn, (struct resource){KIND_JOB, job});
    struct graph_tally tally = {0};
    char piece[PIECE_BYTES];
    for (size_t size; (size = read_piece(txn, text, tally.text_bytes, piece, sizeof piece)) > 0;)
        graph_tally_add(&tally, piece, size);
    sqlite3_blob_close(text);
    return tally;
}
