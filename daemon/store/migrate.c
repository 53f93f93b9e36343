#include "daemon/store/migrate.h"

#include <inttypes.h>
#include <stdio.h>

#include "daemon/log.h"

static int64_t newest(const struct embedded_file *migrations)
{
    int64_t count = 0;
    while (migrations[count].name)
        count++;
    return count;
}

static int64_t version_of(struct txn *txn)
{
    return SQL(txn, "SELECT user_version FROM pragma_user_version", "");
}

void migration_check(struct txn *txn, const struct embedded_file *migrations)
{
    const int64_t version = version_of(txn);
    if (version < 1)
        TXN_FAIL(txn, ERROR_DAMAGED, DATABASE_NAME " is corrupt: it has no format version");
    if (version > newest(migrations))
        TXN_FAIL(txn, ERROR_CONFLICT,
                 DATABASE_NAME " has format version %" PRId64
                               ", from a newer ashkind; this one reads up to version %" PRId64
                               ", so upgrade it",
                 version, newest(migrations));
}

void migrate(struct txn *txn, const struct embedded_file *migrations)
{
    const bool is_new = version_of(txn) == 0;
    for (int64_t version = version_of(txn); !txn->failed && version < newest(migrations);
         version++) {
        char commit[64];
        snprintf(commit, sizeof commit, "PRAGMA user_version = %" PRId64 "; COMMIT", version + 1);
        sql_script(txn, "BEGIN IMMEDIATE");
        sql_script(txn, migrations[version].bytes);
        sql_script(txn, commit);
        if (txn->failed)
            sqlite3_exec(txn->connection->db, "ROLLBACK", NULL, NULL, NULL);
        else if (!is_new)
            log_line("converted " DATABASE_NAME " to format version %" PRId64
                     ", which older releases cannot read",
                     version + 1);
    }
}
