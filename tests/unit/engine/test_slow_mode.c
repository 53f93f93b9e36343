/* The slowest mode of mixtures of Gaussian processes whose decay times are known. */
#include <gsl/gsl_randist.h>
#include <stdlib.h>

#include "engine/analysis/statistics/series/slow_mode.h"
#include "tests/support/check.h"

enum { GROUPS = 32, HIDDEN = 3 };

/* Each column is a mixture of the hidden processes, which are held in memory. */
struct mixture {
    uint64_t lengths[2];
    double taus[HIDDEN];
    size_t columns;
    double shares[MAX_TERMS][HIDDEN];
    double (*hidden)[HIDDEN];
};

static bool read_mixture(void *context, size_t replica, uint64_t start, size_t count,
                         double *const *columns, struct error *error)
{
    (void)error;
    const struct mixture *mixture = context;
    for (size_t row = 0; row < count; row++) {
        const double *hidden = mixture->hidden[replica * mixture->lengths[0] + start + row];
        for (size_t i = 0; i < mixture->columns; i++) {
            columns[i][row] = 3;
            for (size_t j = 0; j < HIDDEN; j++)
                columns[i][row] += mixture->shares[i][j] * hidden[j];
        }
    }
    return true;
}

static struct slow_mode mode_of(struct mixture *mixture, double tau_int, unsigned long seed)
{
    const size_t length = mixture->lengths[0] + mixture->lengths[1];
    gsl_rng *generator = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(generator, seed);
    mixture->hidden = allocate(length, sizeof *mixture->hidden);
    for (size_t t = 0; t < length; t++) {
        for (size_t j = 0; j < HIDDEN; j++) {
            const bool starts = t == 0 || t == mixture->lengths[0];
            const double kept = starts ? 0 : exp(-1 / mixture->taus[j]);
            mixture->hidden[t][j] = (starts ? 0 : kept * mixture->hidden[t - 1][j]) +
                                    gsl_ran_gaussian_ziggurat(generator, sqrt(1 - kept * kept));
        }
    }
    const struct series series = {mixture->columns, 2, mixture->lengths, read_mixture, mixture};
    struct bins bins;
    struct slow_mode mode;
    struct error error;
    assert_ok(bins_cut(&series, &bins, &error), error);
    assert_ok(slow_mode_find(&series, &bins, GROUPS, tau_int, &mode, (double[GROUPS]){0}, &error),
              error);
    free(bins.items);
    free(mixture->hidden);
    gsl_rng_free(generator);
    return mode;
}

TEST(a_faint_mode_is_found_among_constant_and_dependent_columns)
{
    struct mixture mixture = {
        {150000, 50001},
        {40, 5, 1},
        5,
        .shares = {{0.2, 1, 0}, {0, 0, 0}, {0, 1, 1}, {0, 0, 1e6}, {0.2, 2, 1}}};
    const struct slow_mode mode = mode_of(&mixture, 6, 1);
    assert_agrees("tau", slow_mode_tau(&mode), 40);
    /* No estimate can do better than this, even from the bare mode. */
    const double least_error = 40 * sqrt(2 * 40 / 200001.0);
    assert_near("error", slow_mode_tau(&mode).error / least_error, 1.2, 0.6);
    assert_near("correlation", mode.correlations[0], 0.2 / sqrt(1.04), 0.05);
    assert_true(mode.shares[1] == 0);
}

TEST(a_mode_outside_the_span_is_waited_out)
{
    struct mixture mixture = {{500000, 500000}, {16, 2, 1}, 1, .shares = {{1, 0.5, 0}}};
    const struct slow_mode mode = mode_of(&mixture, 13, 1);
    assert_agrees("tau", slow_mode_tau(&mode), 16);
    assert_true(mode.plateau.ladder.lags[mode.plateau.chosen] >= 6);
}

/* Among equally slow modes, the data that choose always find one that looks slower. */
TEST(choosing_the_combination_does_not_raise_the_time)
{
    enum { SEEDS = 400 };
    double sum = 0, squares = 0;
    for (unsigned long seed = 1; seed <= SEEDS; seed++) {
        struct mixture mixture = {
            {3000, 0}, {2, 2, 2}, 3, .shares = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
        const struct slow_mode mode = mode_of(&mixture, 2, seed);
        const double tau = mode.plateau.effective[0].value;
        sum += tau;
        squares += tau * tau;
    }
    const double mean = sum / SEEDS;
    assert_agrees("tau", (struct estimate){mean, sqrt((squares / SEEDS - mean * mean) / SEEDS)}, 2);
}

TEST(a_decay_that_keeps_slowing_has_no_plateau)
{
    const struct ladder ladder = ladder_for(16);
    struct rung_sums groups[GROUPS];
    for (size_t group = 0; group < GROUPS; group++) {
        for (size_t rung = 0; rung < ladder.count; rung++) {
            const double t = (double)ladder.lags[rung], noise = 1e-4 * sin((double)(group + rung));
            groups[group].near[rung] = 1 / (8 + t);
            groups[group].far[rung] = (1 + noise) / (8 + t + (double)ladder.step);
        }
    }
    struct plateau plateau;
    assert_int_equal(plateau_find(&ladder, groups, GROUPS, &plateau, (double[GROUPS]){0}),
                     PLATEAU_NOT_REACHED);
}

RUN_TESTS(cmocka_unit_test(a_faint_mode_is_found_among_constant_and_dependent_columns),
          cmocka_unit_test(a_mode_outside_the_span_is_waited_out),
          cmocka_unit_test(choosing_the_combination_does_not_raise_the_time),
          cmocka_unit_test(a_decay_that_keeps_slowing_has_no_plateau))
