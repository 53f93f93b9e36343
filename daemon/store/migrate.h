/* Brings a database to the newest schema. Its version is SQLite's user_version. */
#pragma once

#include "daemon/store/sql.h"
#include "schema/embedded.h"

/* Fails if the database is newer than the list. Changes nothing. */
void migration_check(struct txn *txn, const struct embedded_file *migrations);

/* Runs each missing migration in a transaction of its own, together with its version number.
 * No transaction may be open. Foreign keys should be off, so that a table can be rebuilt. */
void migrate(struct txn *txn, const struct embedded_file *migrations);
