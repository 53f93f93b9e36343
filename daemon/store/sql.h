/* Statements and transactions, for the files of the store alone.
 *
 * An error sticks to its transaction: later statements do nothing and give no rows, and txn_end
 * rolls back and returns false. So a transaction reads from top to bottom without checks. */
#pragma once

#include <sqlite3.h>

#include "daemon/store/store.h"
#include "schema/buffer.h"

/* Used by one thread at a time. */
struct connection {
    sqlite3 *db;
    size_t statement_count;
    struct {
        const char *text;
        sqlite3_stmt *statement;
    } * statements;
    struct connection *next_idle;
};

struct txn {
    struct store *store;
    struct connection *connection;
    struct error *error;
    bool writing;
    bool failed;
    int64_t revision; /* the latest, in a write */
    int changes_before;
};

/* `flags` are those of sqlite3_open_v2. Returns NULL on failure. */
struct connection *connection_open(const char *path, int flags, struct error *error);
void connection_close(struct connection *connection);

/* Runs statements that are not worth keeping prepared. */
void sql_script(struct txn *txn, const char *text);

/* Binds a statement's parameters, one for each letter of `types`:
 *   i  int64_t      d  double      s  const char *, or NULL      b  const struct buffer *
 * `text` must be a literal, and the arguments must outlive the statement's use. */
sqlite3_stmt *sql_query(struct txn *txn, const char *text, const char *types, ...);

/* Steps to the next row, if there is one. */
bool sql_row(struct txn *txn, sqlite3_stmt *statement);

/* Runs a statement to its end. Returns the first column of its first row, or 0. */
int64_t sql_finish(struct txn *txn, sqlite3_stmt *statement);
#define SQL(txn, ...) sql_finish(txn, sql_query(txn, __VA_ARGS__))

/* The caller frees the text, which is NULL for a NULL. */
char *sql_text(sqlite3_stmt *row, int column);
double sql_real(sqlite3_stmt *row, int column); /* NAN for a NULL */

/* Replaces *out with a column's bytes. It is for small values, and aborts without memory. */
void sql_blob(sqlite3_stmt *row, int column, struct buffer *out);

/* Appends a column's bytes to *out, and fails the transaction if there is no memory for them. */
void sql_append_blob(struct txn *txn, sqlite3_stmt *row, int column, struct buffer *out);

/* Leaves no statement running. */
void sql_reset_all(struct connection *connection);

/* Fails the transaction for a reason of the caller's, unless it has failed already. */
#define TXN_FAIL(txn, ...) ((txn)->failed = (txn)->failed || !FAIL((txn)->error, __VA_ARGS__))

/* A read sees one moment, and never waits for a write. A write is durable when txn_end returns
 * true. A thread may have only one write open. */
struct txn txn_read(struct store *store, struct error *error);
struct txn txn_write(struct store *store, struct error *error);
bool txn_end(struct txn *txn);

/* The writing connection outside any transaction, for upkeep. */
struct txn txn_upkeep(struct store *store, struct error *error);
