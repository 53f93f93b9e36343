/* A layout with extras of both kinds: a vector that the series leaves out, and a scalar that it
 * holds. */
#include <stdlib.h>

#include "engine/analysis/job/statics.h"
#include "schema/binary/checkpoint.h"
#include "schema/binary/chunk.h"
#include "tests/support/specs.h"

static double last_of_profile(const struct averages *averages)
{
    return averages->extra[2].mean;
}

static double variance_of_count(const struct averages *averages)
{
    return averages->extra->scatter / (double)averages->moments->count;
}

static const struct quantity of_profile[] = {
    {"profile_end", last_of_profile, .family = SINGLE, .power = 1}, {0}};
static const struct quantity of_count[] = {
    {"count_variance", variance_of_count, .family = SINGLE, .power = 1}, {0}};
static const struct extra profile = {"profile", .kind = EXTRA_MEAN_ONLY, .quantities = of_profile};
static const struct extra count = {"count", .quantities = of_count};

static struct job_spec spec_with_extras(void)
{
    struct job_spec spec = spec_of(
        "{\"model\": {\"potts\": 3}, \"size\": 2, \"sweeps\": 1000, \"thermalization\": 0}");
    assert_int_equal(spec.layout.extra_channels, 0);
    assert_int_equal(spec.layout.column_count, 3);
    layout_add(&spec.layout, &count, 1, 0);
    layout_add(&spec.layout, &profile, 3, 0);
    return spec;
}

TEST(columns_skip_what_the_series_leaves_out_and_one_field_stands_for_three)
{
    const struct job_spec spec = spec_with_extras();
    char name[CHANNEL_NAME_SIZE];
    assert_int_equal(layout_column(&spec.layout, CHANNEL_F + FIELD_TAU), 2);
    assert_true(layout_column(&spec.layout, CHANNEL_STAGGERED) == NO_COLUMN);
    assert_true(layout_column(&spec.layout, CHANNEL_COUNT + 2) == NO_COLUMN);
    assert_int_equal(layout_column(&spec.layout, CHANNEL_COUNT), 3);
    assert_int_equal(layout_channel(&spec.layout, 3), CHANNEL_COUNT);
    layout_channel_name(&spec.layout, CHANNEL_COUNT + 3, name);
    assert_string_equal(name, "profile_2");

    struct chunk_rows rows = chunk_rows_create(&spec.layout);
    chunk_rows_add(&rows, &(struct sample){.extra = (double[]){4, 1, 2, 3}});
    assert_true(rows.columns[3][0] == 4);
    chunk_rows_release(&rows);
}

TEST(extras_pass_through_a_checkpoint_into_observables)
{
    const struct job_spec spec = spec_with_extras();
    struct statistics written = statistics_create(4), read;
    for (int t = 0; t < 1000; t++)
        statistics_add(&written, &(struct sample){.extra = (double[]){1e9 + t % 2, 0, 0, t}});
    struct checkpoint checkpoint;
    struct error error;
    assert_true(checkpoint_write(&spec, 0,
                                 &(struct chain_state){.sweeps = 1000, .spins = (uint8_t[4]){0}},
                                 &written, &checkpoint, &error));
    assert_ok(checkpoint_read_summary(&spec, 0, &checkpoint, &read, &(uint64_t){0}, &error), error);

    struct blocks pool = {0};
    struct statics statics;
    size_t listed;
    struct observable *all = observables_list(&spec.system, &spec.layout, &listed);
    pool_add(&pool, &read, 1);
    statics_prepare(&pool, &statics);
    assert_string_equal(all[listed - 1].name, "profile_end");
    assert_true(!all[listed - 1].has_series && all[listed - 2].has_series);
    assert_near("mean", statics_estimate(&statics, &spec.system, &all[listed - 1]).estimate.value,
                499.5, 1e-9);
    assert_near("variance",
                statics_estimate(&statics, &spec.system, &all[listed - 2]).estimate.value, 0.25,
                1e-6);
    free(all);
    statics_release(&statics);
    blocks_release(&pool);
    checkpoint_release(&checkpoint);
    statistics_release(&read);
    statistics_release(&written);
}

RUN_TESTS(cmocka_unit_test(columns_skip_what_the_series_leaves_out_and_one_field_stands_for_three),
          cmocka_unit_test(extras_pass_through_a_checkpoint_into_observables))
