#include "engine/analysis/job/phases/distribution.h"

#include <assert.h>
#include <stdlib.h>

#include "engine/analysis/job/samples.h"
#include "engine/base/memory.h"
#include "engine/measure/hamiltonian.h"
#include "engine/model/external.h"

/* Energies on no coarser ladder are put on one with this many rungs to the flip of a spin. */
enum { FINEST_RUNGS = 1024 };

/* A histogram has between half as many bins and this many. A short run has fewer, lest they show
 * only noise. */
enum { MOST_BINS = 256, FEWEST_BINS = 64 };

struct binning {
    const struct run *run;
    struct linear_energy hamiltonian;
    double rung, origin; /* the first sample's energy is rung 0 */
    bool has_odd_rungs;  /* Ising spins on a torus break their bonds in pairs */
    uint64_t done, length;

    /* Bin i holds the rungs from i * span, and lies in slot i modulo the capacity. */
    int64_t span, lowest, highest;
    size_t capacity;
    struct energy_bin *slots;
};

static double common_divisor(double a, double b, double negligible)
{
    while (b > negligible) {
        const double rest = fabs(remainder(a, b));
        a = b;
        b = rest;
    }
    return a;
}

/* The distance between possible energies. */
static double rung_of(const struct system *system)
{
    if (system->scale.counts_equal_spins && system_has_uniform_couplings(system) &&
        !external_acts(system))
        return 1;
    const double finest = site_log_weight(system) / FINEST_RUNGS;
    size_t count;
    const struct couplings *all = system_couplings(system, &count);
    double rung = 0;
    for (const struct couplings *each = all; each < all + count; each++) {
        const double *of = each->of, k = of[FIELD_SIGMA_TAU];
        const double costs[] = {of[FIELD_SIGMA] + k, of[FIELD_TAU] + k,
                                of[FIELD_SIGMA] + of[FIELD_TAU]};
        for (size_t i = 0; i < (system_is_potts(system) ? 1 : LENGTH(costs)); i++)
            rung = common_divisor(2 * fabs(costs[i]), rung, 1e-6 * finest);
    }
    for (int field = 0; field < EXTERNAL_FIELDS; field++)
        rung = common_divisor(2 * fabs(external_couplings(system).of[field]), rung, 1e-6 * finest);
    return finest > 0 ? fmax(rung, finest) * system->scale.temperature : 1;
}

static int64_t floor_divide(int64_t a, int64_t b)
{
    return a / b - (a % b < 0);
}

static struct energy_bin *slot_of(const struct binning *binning, int64_t bin)
{
    const int64_t capacity = (int64_t)binning->capacity;
    assert(capacity > 0);
    return &binning->slots[bin - floor_divide(bin, capacity) * capacity];
}

static void merge_bin(struct energy_bin *into, const struct energy_bin *other)
{
    if (into->count == 0 || other->count == 0) {
        *into = into->count == 0 ? *other : *into;
        return;
    }
    const double factor = exp(other->log_weight - into->log_weight);
    into->count += other->count;
    for (size_t part = 0; part <= RESAMPLES; part++)
        into->mass[part] += factor * other->mass[part];
    into->energy_sum += factor * other->energy_sum;
    into->x_sum = vector_add(into->x_sum, factor, other->x_sum);
    for (int field = 0; field < SPIN_FIELDS; field++)
        into->order_sum[field] += factor * other->order_sum[field];
}

static void widen_bins(struct binning *binning)
{
    const struct binning old = *binning;
    binning->slots = allocate(binning->capacity, sizeof *binning->slots);
    for (int64_t bin = old.lowest; bin <= old.highest; bin++)
        merge_bin(slot_of(binning, floor_divide(bin, 2)), slot_of(&old, bin));
    binning->span *= 2;
    binning->lowest = floor_divide(old.lowest, 2);
    binning->highest = floor_divide(old.highest, 2);
    free(old.slots);
}

static struct energy_bin *bin_for(struct binning *binning, double energy)
{
    binning->origin = binning->done == 0 ? energy : binning->origin;
    const int64_t rung = llround((energy - binning->origin) / binning->rung);
    binning->has_odd_rungs |= rung % 2 != 0;
    for (;; widen_bins(binning)) {
        const int64_t bin = floor_divide(rung, binning->span);
        if (MAX(bin, binning->highest) - MIN(bin, binning->lowest) < (int64_t)binning->capacity) {
            binning->lowest = MIN(bin, binning->lowest);
            binning->highest = MAX(bin, binning->highest);
            return slot_of(binning, bin);
        }
    }
}

static void add_sample(void *context, size_t replica, const struct sample *sample)
{
    (void)replica;
    struct binning *binning = context;
    const struct vector x = energies_of(binning->run->layout, sample);
    const double energy =
        binning->hamiltonian.constant + vector_dot(binning->hamiltonian.slopes, x);
    const double log_weight = sample->channel[CHANNEL_LOG_WEIGHT];
    struct energy_bin *bin = bin_for(binning, energy);
    bin->log_weight = bin->count++ == 0 ? log_weight : bin->log_weight;
    const double weight = log_weight == bin->log_weight ? 1 : exp(log_weight - bin->log_weight);
    bin->mass[binning->done++ * RESAMPLES / binning->length] += weight;
    bin->mass[RESAMPLES] += weight;
    bin->energy_sum += weight * energy;
    bin->x_sum = vector_add(bin->x_sum, weight, x);
    for (int field = 0; field < SPIN_FIELDS; field++) {
        const double uniform = fabs(sample->channel[CHANNEL_MAGNETIZATION + field]),
                     staggered = fabs(sample->channel[CHANNEL_STAGGERED + field]);
        const double m = staggered > uniform ? staggered : uniform;
        bin->order_sum[field] += weight * m * m;
    }
}

bool distribution_of(const struct run *run, size_t most_bins, struct distribution *out,
                     struct error *error)
{
    struct binning binning = {.run = run,
                              .hamiltonian = linear_energy_of(run->system),
                              .rung = rung_of(run->system),
                              .length = series_length(&run->series),
                              .span = 1,
                              .capacity = most_bins,
                              .slots = allocate(most_bins, sizeof *binning.slots)};
    const bool ok = samples_walk(&run->series, run->layout, add_sample, &binning, error);
    const double sites = (double)system_sites(run->system);
    *out = (struct distribution){
        .beta = 1 / run->system->scale.temperature,
        .width = binning.rung * (double)MAX(binning.span, binning.has_odd_rungs ? 1 : 2),
        .bins = allocate((size_t)(binning.highest - binning.lowest + 1), sizeof *out->bins)};
    for (int64_t index = binning.lowest; index <= binning.highest; index++) {
        struct energy_bin *bin = slot_of(&binning, index);
        for (int field = 0; field < SPIN_FIELDS; field++)
            bin->order_sum[field] /= sites * sites;
        if (bin->count > 0)
            out->bins[out->count++] = *bin;
    }
    free(binning.slots);
    return ok;
}

/* Fills the probability of each bin at this 1 / T. */
static void distribution_probabilities(const struct distribution *distribution, double beta,
                                       struct estimate *out)
{
    const struct energy_bin *bins = distribution->bins;
    double largest = -INFINITY, totals[RESAMPLES + 1] = {0};
    for (size_t i = 0; i < distribution->count; i++)
        largest = fmax(largest, bin_log_factor(distribution, &bins[i], beta));
    for (size_t i = 0; i < distribution->count; i++) {
        out[i].value = exp(bin_log_factor(distribution, &bins[i], beta) - largest);
        for (size_t part = 0; part <= RESAMPLES; part++)
            totals[part] += out[i].value * bin_mass_without(&bins[i], part);
    }
    for (size_t i = 0; i < distribution->count; i++) {
        double values[RESAMPLES + 1];
        for (size_t part = 0; part <= RESAMPLES; part++)
            values[part] = bin_mass_without(&bins[i], part) / totals[part];
        out[i] = (struct estimate){out[i].value * values[RESAMPLES],
                                   out[i].value * jackknife_error(values, RESAMPLES)};
    }
}

bool energy_histogram_of(const struct run *run, double temperature, struct energy_histogram *out,
                         struct error *error)
{
    *out = (struct energy_histogram){
        isnan(temperature) ? run->system->scale.temperature : temperature, .width = NAN};
    if (!energies_are_measured(run->system, run->layout))
        return FAIL(error, ERROR_INVALID, "this job has no histogram: " ENERGY_NOT_MEASURED);
    const double bins =
        fmin(fmax(sqrt((double)series_length(&run->series)), FEWEST_BINS), MOST_BINS);
    struct distribution distribution;
    const bool ok = distribution_of(run, (size_t)bins, &distribution, error);
    const double sites = (double)system_sites(run->system);
    struct estimate *probabilities = allocate(distribution.count, sizeof *probabilities);
    distribution_probabilities(&distribution, 1 / out->temperature, probabilities);
    out->width = distribution.width / sites;
    out->count = distribution.count;
    out->points = allocate(out->count, sizeof *out->points);
    for (size_t i = 0; i < out->count; i++)
        out->points[i] = (struct histogram_point){bin_energy(&distribution.bins[i]) / sites,
                                                  distribution.bins[i].count, probabilities[i]};
    free(probabilities);
    free(distribution.bins);
    return ok;
}
