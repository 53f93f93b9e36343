#include "daemon/store/sql.h"

#include <assert.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

enum { BUSY_MILLISECONDS = 2000 };

static void describe(sqlite3 *db, struct error *error)
{
    const int code = sqlite3_errcode(db) & 0xff, cause = sqlite3_system_errno(db);
    const char *message = sqlite3_errmsg(db);
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR ||
        code == SQLITE_CONSTRAINT)
        error_set(error, ERROR_DAMAGED, NULL, "the database is damaged: %s", message);
    else if (code == SQLITE_NOMEM || code == SQLITE_TOOBIG)
        error_set(error, ERROR_SYSTEM, NULL, "the database cannot take this: %s", message);
    else if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && cause != 0)
        error_set(error, ERROR_STORAGE, NULL, "%s: %s", message, strerror(cause));
    else
        error_set(error, ERROR_STORAGE, NULL, "%s", message);
}

static void check(struct txn *txn, int status)
{
    if (status == SQLITE_OK || status == SQLITE_DONE || status == SQLITE_ROW || txn->failed)
        return;
    txn->failed = true;
    describe(txn->connection->db, txn->error);
}

struct connection *connection_open(const char *path, int flags, struct error *error)
{
    struct connection *connection = allocate(1, sizeof *connection);
    if (sqlite3_open_v2(path, &connection->db, flags | SQLITE_OPEN_NOMUTEX, NULL) != SQLITE_OK) {
        describe(connection->db, error);
        connection_close(connection);
        return NULL;
    }
    sqlite3_busy_timeout(connection->db, BUSY_MILLISECONDS);
    return connection;
}

void connection_close(struct connection *connection)
{
    for (size_t i = 0; i < connection->statement_count; i++)
        sqlite3_finalize(connection->statements[i].statement);
    sqlite3_close(connection->db);
    free(connection->statements);
    free(connection);
}

void sql_script(struct txn *txn, const char *text)
{
    if (!txn->failed)
        check(txn, sqlite3_exec(txn->connection->db, text, NULL, NULL, NULL));
}

static sqlite3_stmt *prepared(struct txn *txn, const char *text)
{
    struct connection *connection = txn->connection;
    for (size_t i = 0; i < connection->statement_count; i++) {
        if (connection->statements[i].text == text) {
            sqlite3_reset(connection->statements[i].statement);
            return connection->statements[i].statement;
        }
    }
    sqlite3_stmt *statement = NULL;
    check(txn, sqlite3_prepare_v3(connection->db, text, -1, SQLITE_PREPARE_PERSISTENT, &statement,
                                  NULL));
    if (statement) {
        connection->statements = reallocate(connection->statements, connection->statement_count + 1,
                                            sizeof *connection->statements);
        connection->statements[connection->statement_count].text = text;
        connection->statements[connection->statement_count++].statement = statement;
    }
    return statement;
}

sqlite3_stmt *sql_query(struct txn *txn, const char *text, const char *types, ...)
{
    sqlite3_stmt *statement = txn->failed ? NULL : prepared(txn, text);
    va_list arguments;
    va_start(arguments, types);
    for (int i = 1; statement && *types; i++, types++) {
        if (*types == 'i') {
            check(txn, sqlite3_bind_int64(statement, i, va_arg(arguments, int64_t)));
        } else if (*types == 'd') {
            check(txn, sqlite3_bind_double(statement, i, va_arg(arguments, double)));
        } else if (*types == 's') {
            check(txn, sqlite3_bind_text(statement, i, va_arg(arguments, const char *), -1,
                                         SQLITE_STATIC));
        } else {
            assert(*types == 'b');
            const struct buffer *blob = va_arg(arguments, const struct buffer *);
            check(txn, sqlite3_bind_blob64(statement, i, blob->bytes, blob->size, SQLITE_STATIC));
        }
    }
    va_end(arguments);
    return statement;
}

bool sql_row(struct txn *txn, sqlite3_stmt *statement)
{
    if (txn->failed)
        return false;
    int status = sqlite3_step(statement);
    check(txn, status);
    return status == SQLITE_ROW;
}

int64_t sql_finish(struct txn *txn, sqlite3_stmt *statement)
{
    if (!sql_row(txn, statement))
        return 0;
    int64_t first = sqlite3_column_int64(statement, 0);
    while (sql_row(txn, statement))
        continue;
    return first;
}

char *sql_text(sqlite3_stmt *row, int column)
{
    const char *text = (const char *)sqlite3_column_text(row, column);
    return text ? must(strdup(text)) : NULL;
}

double sql_real(sqlite3_stmt *row, int column)
{
    return sqlite3_column_type(row, column) == SQLITE_NULL ? NAN
                                                           : sqlite3_column_double(row, column);
}

void sql_blob(sqlite3_stmt *row, int column, struct buffer *out)
{
    const void *bytes = sqlite3_column_blob(row, column);
    out->size = 0;
    buffer_append(out, bytes, bytes ? (size_t)sqlite3_column_bytes(row, column) : 0);
}

void sql_append_blob(struct txn *txn, sqlite3_stmt *row, int column, struct buffer *out)
{
    const void *bytes = sqlite3_column_blob(row, column);
    if (!bytes && sqlite3_errcode(txn->connection->db) == SQLITE_NOMEM)
        check(txn, SQLITE_NOMEM);
    const size_t size = bytes ? (size_t)sqlite3_column_bytes(row, column) : 0;
    txn->failed = txn->failed || !buffer_reserve(out, size, txn->error);
    if (!txn->failed)
        buffer_append(out, bytes, size);
}

void sql_reset_all(struct connection *connection)
{
    for (size_t i = 0; i < connection->statement_count; i++)
        if (sqlite3_stmt_busy(connection->statements[i].statement))
            sqlite3_reset(connection->statements[i].statement);
}
