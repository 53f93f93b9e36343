/* Tests of whether all parts of a series sample one distribution. A job makes some fifty of them,
 * on several columns, and a healthy job should fail one about once in 10,000 times. */
#include "engine/analysis/statistics/series/diagnosis.h"
#include "engine/analysis/statistics/series/noise.h"
#include "engine/analysis/statistics/series/outlier.h"

#define LEVEL 2e-6

/* A series that is too short for its tau_int is suspect already, so less evidence is asked for.
 * The columns of a job share this level between them. */
#define LEVEL_IF_SHORT 5e-5

/* A start is far if it lies this many times as far out as any bin past the first quarter. A series
 * that is too short for a tau_int may be a random walk, which needs the wider margin. */
enum { FAR_START = 3, FAR_START_OF_WALK = 8 };

struct subject {
    const struct bins *bins;
    const struct bin_sums *sums;
    const char *name;
    const char *remedy;
    struct doubts *doubts;
};

/* Compares the first 1/`parts` of each replica with its second half. The differences are tested in
 * their sum, which shows a weak common drift, and in their squares, in which no signs cancel. */
static void check_drift(const struct subject *subject, const struct noise *noise, double level,
                        size_t parts)
{
    const struct bins *bins = subject->bins;
    double sum = 0, weight = 0, chi2 = 0, largest = 0;
    size_t replicas = 0, worst = 0;
    for (size_t first = 0, end; first < bins->count; first = end) {
        end = bins_replica_end(bins, first);
        if (end - first < parts)
            continue;
        const struct part early =
            part_of(bins, subject->sums, first, first + (end - first) / parts);
        const struct part late = part_of(bins, subject->sums, (first + end) / 2, end);
        const double variance = noise_of_mean(noise, &early) + noise_of_mean(noise, &late);
        const double change = early.mean - late.mean, square = change * change / variance;
        sum += early.length * change;
        weight += early.length * early.length * variance;
        chi2 += square;
        replicas++;
        if (square > largest) {
            largest = square;
            worst = bins->items[first].replica;
        }
    }
    if (noise_level(noise, sum * sum / weight, 1) < level)
        doubt_add(subject->doubts, WARNING_DRIFT,
                  "%s drifts: its first 1/%zu differs from its second half by %.3g sigma; "
                  "discard more at the start, or %s",
                  subject->name, parts, fabs(sum) / sqrt(weight), subject->remedy);
    else if (noise_level(noise, chi2, replicas) < level)
        doubt_add(subject->doubts, WARNING_DRIFT,
                  "%s drifts, but not alike in all replicas: the first 1/%zu of replica %zu "
                  "differs from its second half by %.3g sigma; discard more at the start, or %s",
                  subject->name, parts, worst, sqrt(largest), subject->remedy);
}

static void check_replicas(const struct subject *subject, const struct noise *noise, double level)
{
    const struct bins *bins = subject->bins;
    double chi2 = 0, sum = 0, weight = 0;
    size_t replicas = 0;
    for (size_t first = 0, end; first < bins->count; first = end, replicas++) {
        end = bins_replica_end(bins, first);
        const struct part replica = part_of(bins, subject->sums, first, end);
        const double variance = noise_of_mean(noise, &replica);
        chi2 += replica.mean * replica.mean / variance;
        sum += replica.mean / variance;
        weight += 1 / variance;
    }
    chi2 -= sum * sum / weight; /* It is now measured from the weighted mean. */
    if (noise_level(noise, chi2, replicas - 1) < level)
        doubt_add(subject->doubts, WARNING_REPLICAS_DISAGREE,
                  "the %zu replicas disagree on %s (chi2 = %.3g), so they do not sample the same "
                  "distribution and the error bars are too small",
                  replicas, subject->name, chi2);
}

static void check_parts(const struct subject *subject, struct noise noise, double level)
{
    if (noise.dof == 0)
        return;
    for (size_t parts = 2; parts <= 32; parts *= 4)
        check_drift(subject, &noise, level, parts);
    check_replicas(subject, &noise, level);
}

/* How far one bin's mean lies from `centre`. */
static double distance_of(const struct subject *subject, size_t bin, double centre)
{
    return fabs(part_of(subject->bins, subject->sums, bin, bin + 1).mean - centre);
}

/* A steep relaxation raises the noise of the early part so much that check_drift misses it. It is
 * told from a rare excitation by its place: the very first bin, in half of the replicas or more. */
static void check_start(const struct subject *subject, double margin)
{
    enum { MIN_LATE_BINS = 16 };
    const struct bins *bins = subject->bins;
    double reach = 0;
    size_t late_bins = 0, replicas = 0, far = 0;
    for (size_t first = 0, end; first < bins->count; first = end) {
        end = bins_replica_end(bins, first);
        const double centre = part_of(bins, subject->sums, (first + end) / 2, end).mean;
        for (size_t bin = first + (end - first + 2) / 4; bin < end; bin++)
            reach = fmax(reach, distance_of(subject, bin, centre));
        late_bins += end - (first + end) / 2 - 1;
    }
    for (size_t first = 0, end; first < bins->count; first = end, replicas++) {
        end = bins_replica_end(bins, first);
        const double centre = part_of(bins, subject->sums, (first + end) / 2, end).mean;
        const double distance = distance_of(subject, first, centre);
        /* The second condition keeps rounding from counting where all else is constant. */
        far += distance > margin * reach && distance > 1e-6 * fabs(centre);
    }
    if (late_bins >= MIN_LATE_BINS && 2 * far >= replicas)
        doubt_add(subject->doubts, WARNING_DRIFT,
                  "%s drifts: it starts far outside the range that it keeps to later; "
                  "discard more at the start as thermalization",
                  subject->name);
}

void diagnose_equilibrium(const struct dynamics *dynamics, size_t index, const char *name,
                          struct doubts *doubts)
{
    const struct column_dynamics *column = &dynamics->columns[index];
    if (!(column->summary.variance > 0))
        return;
    const struct subject subject = {&dynamics->bins, column->summary.sums, name,
                                    dynamics_remedy(dynamics), doubts};
    check_parts(&subject, noise_from_tau_int(dynamics, index), LEVEL);
    /* A drift or a shift that hides in the tau_int that it inflates makes the series look short. */
    if (dynamics_covers(dynamics, index) < TAUS_FOR_TAU_INT) {
        const double level = LEVEL_IF_SHORT / (double)dynamics->column_count;
        check_parts(&subject, noise_from_halves(dynamics, index, SECOND_HALF), level);
        check_parts(&subject, noise_from_halves(dynamics, index, FIRST_HALF), level);
    }
    check_start(&subject, column->tau_int.window > 0 ? FAR_START : FAR_START_OF_WALK);
    diagnose_outliers(dynamics, index, OUTLIERS_AT_START, name, doubts);
}
