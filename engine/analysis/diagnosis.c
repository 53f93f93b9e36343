#include "engine/analysis/diagnosis.h"

#include <inttypes.h>

#include "engine/base/memory.h"

/* A sound series sets off each alarm about once in 10,000 times, or less. */
#define DRIFT_SIGMAS 4.5
#define REPLICA_LEVEL 1e-4
#define OUTLIER_SIGMAS 10
#define OUTLIER_SHARE 0.01

void diagnose_tau_int(const struct dynamics *dynamics, size_t index, const char *name,
                      struct warnings *warnings)
{
    const struct column_dynamics *column = &dynamics->columns[index];
    const uint64_t length = dynamics->bins.length;
    if (!column->rho && length > 1) {
        warning_add(warnings, WARNING_CONSTANT_SERIES,
                    "%s never changes in %" PRIu64 " samples, so it has no error bar and no "
                    "autocorrelation time",
                    name, length);
        return;
    }
    if (column->tau_int.window > 0 && tau_int_oscillates(&column->tau_int))
        warning_add(warnings, WARNING_ANTICORRELATED,
                    "the autocorrelation of %s goes negative, so its window follows the sum of "
                    "|rho|, and its tau_int is a small and noisy difference",
                    name);
    if (column->tau_int.window == 0 ||
        (isnan(column->tau_int.estimate.value) && !tau_int_oscillates(&column->tau_int)))
        warning_add(warnings, WARNING_SHORT_RUN,
                    "%" PRIu64 " samples are too few to show the autocorrelation of %s dying out, "
                    "so it has no tau_int; run longer",
                    length, name);
    else if ((double)length < TAUS_FOR_TAU_INT * fmax(column->tau_int.envelope, 0.5))
        warning_add(warnings, WARNING_SHORT_RUN,
                    "%s covers only %.0f autocorrelation times; under %d, error bars and tau_int "
                    "may be too small",
                    name, (double)length / fmax(column->tau_int.envelope, 0.5), TAUS_FOR_TAU_INT);
}

static size_t replica_end(const struct bins *bins, size_t first)
{
    size_t end = first;
    while (end < bins->count && bins->items[end].replica == bins->items[first].replica)
        end++;
    return end;
}

/* N times the variance of a mean of N samples. Where tau_int is unknown it comes from the steps
 * between neighbouring stretches, which a slow drift or a shifted replica hardly changes. */
static double noise_of(const struct dynamics *dynamics, size_t index)
{
    const struct bins *bins = &dynamics->bins;
    const double error = dynamics_mean_error(dynamics, index);
    if (!isnan(error))
        return error * error * (double)bins->length;
    const struct bin_sums *sums = dynamics->columns[index].summary.sums;
    const size_t width = MAX(bins->count / 64, 1);
    double total = 0, steps = 0;
    for (size_t a = 0, b = width, c = 2 * width; c <= bins->count; a = b, b = c, c += width) {
        if (bins->items[a].replica != bins->items[c - 1].replica)
            continue;
        double left = (double)bins_length(bins, a, b), right = (double)bins_length(bins, b, c);
        double step =
            bins_sum(sums, a, b).deviation / left - bins_sum(sums, b, c).deviation / right;
        total += step * step / (1 / left + 1 / right);
        steps++;
    }
    return steps >= 30 ? total / steps : NAN;
}

/* The mean deviation over the part [from, to) of every replica, and its number of samples. */
static double part_mean(const struct bins *bins, const struct bin_sums *sums, double from,
                        double to, double *length)
{
    double sum = 0;
    *length = 0;
    for (size_t first = 0, end; first < bins->count; first = end) {
        end = replica_end(bins, first);
        size_t a = first + (size_t)(from * (double)(end - first));
        size_t b = first + (size_t)(to * (double)(end - first));
        sum += bins_sum(sums, a, b).deviation;
        *length += (double)bins_length(bins, a, b);
    }
    return sum / *length;
}

static void check_drift(const struct bins *bins, const struct bin_sums *sums, double noise,
                        const char *name, struct warnings *warnings)
{
    double late_length, late = part_mean(bins, sums, 0.5, 1, &late_length);
    for (int parts = 2; parts <= 32; parts *= 4) {
        double length, early = part_mean(bins, sums, 0, 1.0 / parts, &length);
        double sigmas = fabs(early - late) / sqrt(noise * (1 / length + 1 / late_length));
        if (sigmas > DRIFT_SIGMAS)
            warning_add(warnings, WARNING_DRIFT,
                        "%s drifts: its first 1/%d differs from its second half by %.1f sigma; "
                        "discard more at the start, or run longer",
                        name, parts, sigmas);
    }
}

static void check_replicas(const struct bins *bins, const struct bin_sums *sums, double noise,
                           const char *name, struct warnings *warnings)
{
    double chi2 = 0;
    size_t replicas = 0;
    for (size_t first = 0, end; first < bins->count; first = end, replicas++) {
        end = replica_end(bins, first);
        double sum = bins_sum(sums, first, end).deviation;
        chi2 += sum * sum / (noise * (double)bins_length(bins, first, end));
    }
    if (replicas > 1 && !isnan(chi2) && chi2_level(chi2, replicas - 1) < REPLICA_LEVEL)
        warning_add(warnings, WARNING_REPLICAS_DISAGREE,
                    "the %zu replicas disagree on %s (chi2 = %.1f), so they do not sample the same "
                    "distribution and the error bars are too small",
                    replicas, name, chi2);
}

static void check_outlier(const struct bins *bins, const struct column_summary *summary,
                          const char *name, struct warnings *warnings)
{
    bool high = summary->highest.value - summary->mean > summary->mean - summary->lowest.value;
    const struct extreme *extreme = high ? &summary->highest : &summary->lowest;
    const double length = (double)bins->length, deviation = extreme->value - summary->mean;
    const double share = deviation * deviation / (summary->variance * (length - 1));
    /* In units of the scatter of all the other samples. */
    const double sigmas = sqrt(share * length / fmax(1 - share, 0));
    if (length >= 10 && share > OUTLIER_SHARE && sigmas > OUTLIER_SIGMAS)
        warning_add(warnings, WARNING_OUTLIER,
                    "sample %" PRIu64 " of replica %zu makes %.0f%% of the variance of %s, and "
                    "distorts its mean, error and tau_int%s",
                    extreme->position + 1, extreme->replica, 100 * share, name,
                    extreme->position < 10 ? "; discard the start as thermalization" : "");
}

void diagnose_equilibrium(const struct dynamics *dynamics, size_t index, const char *name,
                          struct warnings *warnings)
{
    const struct column_summary *summary = &dynamics->columns[index].summary;
    if (!(summary->variance > 0))
        return;
    const double noise = noise_of(dynamics, index);
    check_drift(&dynamics->bins, summary->sums, noise, name, warnings);
    check_replicas(&dynamics->bins, summary->sums, noise, name, warnings);
    check_outlier(&dynamics->bins, summary, name, warnings);
}

void diagnose_tau_exp(const struct dynamics *dynamics, size_t index, const char *name,
                      struct tau_exp *out, struct warnings *warnings)
{
    const struct column_dynamics *column = &dynamics->columns[index];
    const double tau_int = column->tau_int.estimate.value, length = (double)dynamics->bins.length;
    tau_exp_estimate(column->rho, dynamics->bins.length, &column->tau_int, out);
    if (isnan(tau_int))
        return;
    if (out->count > 0 && length < TAUS_FOR_TAU_EXP * tau_int)
        warning_add(warnings, WARNING_SHORT_RUN_TAU_EXP,
                    "%s covers %.0f autocorrelation times; under %d, tau_exp may miss a slow mode. "
                    "No other number is affected",
                    name, length / tau_int, TAUS_FOR_TAU_EXP);
    if (out->count == 0)
        warning_add(warnings, WARNING_NO_TAU_EXP,
                    "%s has no tau_exp: its autocorrelation shows no positive tail to fit", name);
    else if (out->preferred < 0)
        warning_add(warnings, WARNING_NO_TAU_EXP,
                    "%s has no tau_exp: all %zu fits failed, the first with the status %s", name,
                    out->count, tau_exp_statuses[out->fits[0].status]);
    else if (out->fits[out->preferred].level < GOOD_LEVEL)
        warning_add(warnings, WARNING_POOR_FIT,
                    "the best fit for the tau_exp of %s has a confidence level of only %.2g", name,
                    out->fits[out->preferred].level);
}
