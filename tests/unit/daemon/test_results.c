/* What is cached changes no answer. */
#include <stdlib.h>

#include "daemon/files.h"
#include "daemon/results/study.h"
#include "daemon/store/submission.h"
#include "daemon/store/work.h"
#include "schema/json/write.h"
#include "schema/report/scan_report.h"
#include "tests/support/specs.h"

static void run_replica(struct store *store, struct replica_id id)
{
    static const atomic_bool never;
    struct error error;
    struct job_spec spec;
    struct checkpoint from;
    struct slice slice;
    const struct slice_setup setup = {&spec, id.replica, isa_fastest(), 1, INFINITY, &never};
    assert_ok(store_load_checkpoint(store, id, &spec, &from, &error) &&
                  slice_run(&setup, &from, &slice, &error) &&
                  store_commit_slice(store, id, &slice, &error),
              error);
    slice_release(&slice);
    checkpoint_release(&from);
    job_spec_release(&spec);
}

/* With disorder, the weight of a job in the curve follows from its tau_int, and so from the
 * window. The store must be empty. */
static int64_t run_scan(struct store *store)
{
    static const char text[] =
        "{\"scan\": {\"from\": {\"ising\": 1, \"temperature\": 1.6}, \"to\": {\"ising\": 1, "
        "\"temperature\": 1.8}, \"steps\": 3}, \"sizes\": [6], \"sweeps\": 200, \"disorder\": "
        "{\"model\": {\"ising\": 0.5}, \"probability\": 0.5, \"samples\": 8}}";
    struct error error;
    struct study_spec spec = {0};
    int64_t id = 0;
    cJSON *json = json_parse(text, strlen(text), &error);
    assert_ok(json && study_spec_read(json, (struct spec_rules){.seed = 1}, &spec, &error) &&
                  store_add_study(store, &spec, &(struct idempotency){0}, &id, &error),
              error);
    for (size_t job = 0; job < spec.job_count; job++)
        for (uint32_t replica = 0; replica < spec.jobs[job].replicas; replica++)
            run_replica(store, (struct replica_id){(int64_t)job + 1, replica});
    study_spec_release(&spec);
    cJSON_Delete(json);
    return id;
}

static char *curves_with(struct store *store, int64_t id, double window_factor)
{
    struct error error;
    struct analysed_study *study = analyse_study(store, id, window_factor, STUDY_CURVES, &error);
    assert_ok(study, error);
    cJSON *json = scan_curves_json(study, "heat_capacity", &error);
    assert_ok(json, error);
    analysed_study_destroy(study);
    return json_into_text(json);
}

/* Asks a new store for the curves under each of two windows in turn. */
static void ask_in_turn(const double window_factors[2], char *answers[2])
{
    const char *scratch = getenv("TMPDIR");
    char *folder = must(mkdtemp(path_printf("%s/ashkind-test-XXXXXX", scratch ? scratch : "/tmp")));
    struct error error;
    struct store *store = store_open(folder, SCRATCH, &error);
    assert_ok(store, error);
    const int64_t id = run_scan(store);
    for (size_t i = 0; i < 2; i++)
        answers[i] = curves_with(store, id, window_factors[i]);
    store_close(store);
    folder_remove(folder);
    free(folder);
}

TEST(curves_do_not_depend_on_the_window_of_an_earlier_request)
{
    char *usual_first[2], *wide_first[2];
    ask_in_turn((double[]){DEFAULT_WINDOW_FACTOR, 12}, usual_first);
    ask_in_turn((double[]){12, DEFAULT_WINDOW_FACTOR}, wide_first);
    assert_string_not_equal(usual_first[0], wide_first[0]);
    assert_true(strcmp(usual_first[0], wide_first[1]) == 0);
    assert_true(strcmp(usual_first[1], wide_first[0]) == 0);
    for (size_t i = 0; i < 2; i++) {
        free(usual_first[i]);
        free(wide_first[i]);
    }
}

RUN_TESTS(cmocka_unit_test(curves_do_not_depend_on_the_window_of_an_earlier_request))
