/* The statistics behind exponents and scans, on inputs whose answers are known in closed form. */
#include <stdlib.h>

#include "engine/analysis/statistics/posterior.h"
#include "engine/analysis/study/curves/peaks.h"
#include "engine/analysis/study/scaling/asymptotic.h"
#include "engine/base/memory.h"
#include "tests/support/check.h"

static double gaussian(const void *context, double place)
{
    const struct estimate *truth = context;
    return -pow((place - truth->value) / truth->error, 2) / 2;
}

/* Within 0.3 to 0.5 a sharp Gaussian, and elsewhere a plateau that is much less likely in all. */
static double peak_beside_plateau(const void *context, double place)
{
    return place > 0.3 && place < 0.5 ? gaussian(context, place) : -25;
}

TEST(a_hint_keeps_a_posterior_from_missing_a_sharp_peak_beside_a_plateau)
{
    const struct estimate truth = {0.4406868, 2e-6};
    struct posterior posterior;
    posterior_create(&posterior, 0.1, 0.9, 0.44069, peak_beside_plateau, &truth);
    const struct estimate found = posterior_estimate(&posterior);
    assert_true(fabs(found.value - truth.value) < 0.1 * truth.error);
    assert_true(fabs(found.error / truth.error - 1) < 0.1);
}

TEST(a_posterior_finds_a_peak_far_narrower_than_its_range)
{
    const struct estimate truth = {0.4406868, 2e-6};
    struct posterior posterior;
    posterior_create(&posterior, 0.1, 0.9, NAN, gaussian, &truth);
    assert_near("median", posterior_estimate(&posterior).value, truth.value, 0.02 * truth.error);
    assert_near("error", posterior_estimate(&posterior).error, truth.error, 0.03 * truth.error);
}

TEST(resamples_carry_the_covariance_of_their_blocks)
{
    double a[64], b[64];
    for (int i = 0; i < 64; i++) {
        a[i] = 5 + sin(i / 2 * 2.0); /* NOLINT(bugprone-integer-division): blocks in equal pairs */
        b[i] = 1 - 3 * a[i];
    }
    const struct resampled x = resampled_of(5, a, 64), y = resampled_of(-14, b, 64);
    const double variance = pow(jackknife_error(a, 64), 2);
    assert_near("covariance", resampled_covariance(&x, &y), -3 * variance, 1e-6 * variance);
    const struct resampled sum =
        resampled_sum((const struct resampled *[]){&x, &y}, (double[]){2, 1}, 2);
    assert_near("sum", sum.estimate.value, -4, 1e-12);
    assert_near("its error", sum.estimate.error, x.estimate.error, 1e-6 * x.estimate.error);
}

TEST(the_asymptotic_power_sees_through_a_correction_and_a_background)
{
    struct fit_point points[9];
    for (int i = 0; i < 9; i++) {
        const double size = 8 * pow(2, i / 2.0), value = pow(size, 1.2) * (1 + 0.7 / size) - 0.8;
        points[i] = (struct fit_point){size, 3 * value, 3e-4 * value};
    }
    struct doubts doubts = {0};
    const struct asymptotic power = asymptotic_of_points(points, LENGTH(points), &doubts);
    assert_near("p", power.value, 1.2, power.error);
    assert_true(power.statistical_error < power.error && power.error < 0.005);
    assert_null(doubt_message(&doubts, WARNING_CORRECTIONS_TO_SCALING));
    assert_true(isnan(asymptotic_of_points(points, 1, &doubts).value));
    doubts_release(&doubts);
}

TEST(a_track_follows_a_cubic_and_is_unsure_across_a_gap)
{
    enum { COUNT = 12, AFTER_GAP = 10 };
    struct node nodes[COUNT];
    struct resampled values[COUNT];
    for (int i = 0; i < COUNT; i++) {
        const double x = i < AFTER_GAP ? 0.25 * i : i;
        nodes[i] = (struct node){x, .distance = i == AFTER_GAP ? 9 : 0.3};
        values[i] = (struct resampled){{3 * x - x * x * x, 1e-3}, {1e-3F}};
    }
    const struct track track = {
        &(struct curve){.abilities = &(struct abilities){.averaging = OVER_SWEEPS},
                        .node_count = COUNT,
                        .nodes = nodes},
        values};
    assert_near("value", track_estimate(&track, 0.6).value, 1.584, 1e-12);
    assert_near("error", track_estimate(&track, 0.6).error, 1e-3, 1e-6);
    assert_true(track_estimate(&track, 6).error > 0.25 * 960 &&
                isnan(track_estimate(&track, 12).value));
    struct peak peaks[MAX_PEAKS];
    assert_int_equal(peaks_find(&track, peaks), 1);
    assert_near("peak", peaks->coupling.value, 1, 1e-3);
    assert_near("height", peaks->height.value, 2, 1e-5);
}

RUN_TESTS(cmocka_unit_test(a_posterior_finds_a_peak_far_narrower_than_its_range),
          cmocka_unit_test(a_hint_keeps_a_posterior_from_missing_a_sharp_peak_beside_a_plateau),
          cmocka_unit_test(resamples_carry_the_covariance_of_their_blocks),
          cmocka_unit_test(the_asymptotic_power_sees_through_a_correction_and_a_background),
          cmocka_unit_test(a_track_follows_a_cubic_and_is_unsure_across_a_gap))
