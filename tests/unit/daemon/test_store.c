/* The store loses nothing that it acknowledged, whatever the disk does. */
#include <stdio.h>
#include <stdlib.h>

#include "daemon/files.h"
#include "daemon/results/job.h"
#include "daemon/store/catalogue.h"
#include "daemon/store/internal.h"
#include "daemon/store/lists.h"
#include "daemon/store/migrate.h"
#include "daemon/store/submission.h"
#include "daemon/store/work.h"
#include "schema/json/write.h"
#include "tests/support/faulty_disk.h"
#include "tests/support/specs.h"

enum { JOBS = 3, SWEEPS = 600, SLICE = 150 };

/* What the store has said yes to. */
struct ledger {
    int64_t ids[JOBS];
    uint64_t sweeps[JOBS];
};

static char *new_folder(void)
{
    const char *scratch = getenv("TMPDIR");
    return must(mkdtemp(path_printf("%s/ashkind-test-XXXXXX", scratch ? scratch : "/tmp")));
}

static struct store *open_store(const char *folder)
{
    struct error error;
    struct store *store = store_open(folder, DURABLE, &error);
    assert_ok(store, error);
    return store;
}

static bool submit(struct store *store, int job, int64_t *id, struct error *error)
{
    char text[128], key[] = {(char)('a' + job), '\0'};
    snprintf(text, sizeof text,
             "{\"model\": {\"point\": \"x2\"}, \"size\": 6, \"sweeps\": %d, \"thermalization\": 0, "
             "\"seed\": %d}",
             SWEEPS, job);
    const struct job_spec spec = spec_of(text);
    int64_t given;
    bool ok = store_add_job(store, &spec, &(struct idempotency){key, 0}, &given, error);
    *id = ok ? given : 0;
    return ok;
}

static bool advance(struct store *store, struct ledger *ledger, int job, struct error *error)
{
    const struct replica_id id = {ledger->ids[job], 0};
    struct job_spec spec;
    struct checkpoint from;
    assert_ok(store_load_checkpoint(store, id, &spec, &from, error), *error);
    assert_true(from.sweeps >= ledger->sweeps[job]);
    ledger->sweeps[job] = from.sweeps;
    bool ok = true;
    if (from.sweeps < SWEEPS) {
        struct slice slice = slice_until(&spec, &from, (int64_t)from.sweeps + SLICE);
        ok = store_commit_slice(store, id, &slice, error);
        ledger->sweeps[job] += ok ? SLICE : 0;
        slice_release(&slice);
    }
    checkpoint_release(&from);
    return ok;
}

/* Submits and runs every job in turns, until all are done or a write fails. */
static bool work(struct store *store, struct ledger *ledger, struct error *error)
{
    for (int round = 0; round < SWEEPS / SLICE; round++)
        for (int job = 0; job < JOBS; job++)
            if ((!ledger->ids[job] && !submit(store, job, &ledger->ids[job], error)) ||
                !advance(store, ledger, job, error))
                return false;
    return true;
}

/* Finishes the work, and gives all results as text. */
static char *finish(struct store *store, struct ledger *ledger)
{
    struct error error;
    assert_ok(work(store, ledger, &error), error);
    uint64_t counts[STATE_COUNT];
    assert_ok(store_count_states(store, KIND_JOB, counts, &error), error);
    assert_true(counts[DONE] == JOBS && counts[QUEUED] == 0);
    cJSON *all = json_array();
    for (int job = 0; job < JOBS; job++) {
        cJSON *results = analyse_job(store, ledger->ids[job], 6, NAN, &error);
        assert_ok(results, error);
        json_put(all, NULL, results);
    }
    return json_into_text(all);
}

static void discard(struct store *store, char *folder)
{
    store_close(store);
    faulty_disk_lose_power(0, 0);
    folder_remove(folder);
    free(folder);
}

static char *undisturbed_results(void)
{
    faulty_disk_install();
    char *folder = new_folder();
    struct store *store = open_store(folder);
    char *results = finish(store, &(struct ledger){0});
    discard(store, folder);
    return results;
}

/* Returns whether the fault came before the work and the closing checkpoint were done. */
static bool lose_power_after(long operations, const char *expected)
{
    char *folder = new_folder();
    struct store *store = open_store(folder);
    struct ledger ledger = {0};
    faulty_disk_fail_after(operations, SQLITE_IOERR);
    work(store, &ledger, &(struct error){0});
    store_close(store);
    const bool struck = faulty_disk_has_failed();
    faulty_disk_lose_power((unsigned)operations, (unsigned)(operations % 3) * 49);

    store = open_store(folder);
    char *results = finish(store, &ledger);
    assert_string_equal(results, expected);
    free(results);
    discard(store, folder);
    return struck;
}

TEST(power_loss_at_any_moment_loses_nothing_acknowledged)
{
    char *expected = undisturbed_results();
    long operations = 0;
    while (lose_power_after(operations, expected))
        operations += 7;
    assert_true(operations > 300);
    free(expected);
}

TEST(a_failing_disk_holds_the_work_and_it_goes_on_afterwards)
{
    static const int codes[] = {SQLITE_FULL, SQLITE_IOERR_WRITE};
    char *expected = undisturbed_results();
    for (long operations = 60; operations < 300; operations += 23) {
        char *folder = new_folder();
        struct store *store = open_store(folder);
        struct ledger ledger = {0};
        struct error error;
        struct job_record job;
        faulty_disk_fail_after(operations, codes[operations % 2]);
        assert_false(work(store, &ledger, &error));
        assert_int_equal(error.kind, ERROR_STORAGE);
        assert_ok(store_job(store, ledger.ids[0], false, &job, &error), error);
        assert_int_equal((uint64_t)job.progress.done, ledger.sweeps[0]);
        job_record_release(&job);
        store_probe(store);
        assert_true(store_fault(store, &error));

        faulty_disk_recover();
        store_probe(store);
        assert_false(store_fault(store, &error));
        char *results = finish(store, &ledger);
        assert_string_equal(results, expected);
        free(results);
        discard(store, folder);
    }
    free(expected);
}

TEST(a_slice_is_saved_only_once)
{
    char *folder = new_folder();
    struct store *store = open_store(folder);
    struct error error;
    struct replica_id id = {0};
    struct job_spec spec;
    struct checkpoint from;
    assert_ok(submit(store, 0, &id.job, &error) &&
                  store_load_checkpoint(store, id, &spec, &from, &error),
              error);
    struct slice slice = slice_until(&spec, &from, SLICE);
    assert_ok(store_commit_slice(store, id, &slice, &error), error);
    assert_false(store_commit_slice(store, id, &slice, &error));
    assert_int_equal(error.kind, ERROR_CONFLICT);
    slice_release(&slice);
    checkpoint_release(&from);
    discard(store, folder);
}

/* SQLite's limit on a value is lowered, so that the test need not write a gigabyte. */
TEST(a_checkpoint_may_be_longer_than_any_value_of_the_database)
{
    static const size_t sizes[] = {(size_t)2 * STATE_PART_BYTES + 5, STATE_PART_BYTES, 100};
    char *folder = new_folder();
    struct error error;
    struct store *store = must(store_open(folder, SCRATCH, &error));
    sqlite3_limit(store->writer->db, SQLITE_LIMIT_LENGTH, STATE_PART_BYTES + 1000);
    struct replica_id id = {0};
    assert_ok(submit(store, 0, &id.job, &error), error);
    for (size_t step = 0; step < LENGTH(sizes); step++) {
        struct slice slice = {.from_sweeps = step, .checkpoint.sweeps = step + 1};
        char *bytes = buffer_extend(&slice.checkpoint.state, sizes[step]);
        for (size_t i = 0; i < sizes[step]; i++)
            bytes[i] = (char)((i + step) % 101);
        struct job_spec spec;
        struct checkpoint read = {0};
        assert_ok(store_commit_slice(store, id, &slice, &error) &&
                      store_load_checkpoint(store, id, &spec, &read, &error),
                  error);
        assert_int_equal(read.state.size, sizes[step]);
        assert_memory_equal(read.state.bytes, bytes, sizes[step]);
        checkpoint_release(&read);
        slice_release(&slice);
    }
    discard(store, folder);
}

TEST(migrations_run_in_order_and_a_failed_one_leaves_no_trace)
{
    struct embedded_file steps[4] = {{"1.sql", "CREATE TABLE t (a); INSERT INTO t VALUES (20)", 0}};
    struct error error;
    struct connection *connection =
        must(connection_open(":memory:", SQLITE_OPEN_READWRITE, &error));
    struct txn txn = {.connection = connection, .error = &error};
    migrate(&txn, steps);
    steps[1] = (struct embedded_file){"2.sql", "UPDATE t SET a = a + 1", 0};
    steps[2] = (struct embedded_file){"3.sql", "UPDATE t SET a = 0; UPDATE missing SET a = 0", 0};
    migrate(&txn, steps);
    assert_true(txn.failed);
    txn.failed = false;
    assert_int_equal(SQL(&txn, "SELECT a * 10 + user_version FROM t, pragma_user_version", ""),
                     212);

    steps[2].bytes = "UPDATE t SET a = 2 * a";
    migrate(&txn, steps);
    migrate(&txn, steps);
    assert_int_equal(SQL(&txn, "SELECT a * 10 + user_version FROM t, pragma_user_version", ""),
                     423);
    steps[2].name = NULL;
    migration_check(&txn, steps);
    assert_true(txn.failed && strstr(error.message, "newer"));
    connection_close(connection);
}

RUN_TESTS(cmocka_unit_test(power_loss_at_any_moment_loses_nothing_acknowledged),
          cmocka_unit_test(a_failing_disk_holds_the_work_and_it_goes_on_afterwards),
          cmocka_unit_test(a_slice_is_saved_only_once),
          cmocka_unit_test(a_checkpoint_may_be_longer_than_any_value_of_the_database),
          cmocka_unit_test(migrations_run_in_order_and_a_failed_one_leaves_no_trace))
