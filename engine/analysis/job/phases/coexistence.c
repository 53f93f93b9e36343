#include "engine/analysis/job/phases/coexistence.h"

#include "engine/analysis/job/phases/barrier.h"
#include "engine/analysis/job/phases/in_field.h"
#include "engine/measure/hamiltonian.h"

enum {
    ORDERED,
    DISORDERED,
    TRIED_CUTS = 12,
    MIN_PHASE_SAMPLES = 30,
};

/* The distance between the halves of a distribution, over their own deviation, is 2.65 for a
 * Gaussian and 3.46 for a flat one. */
#define LEAST_SEPARATION 3.0

#define LEAST_BARRIER 0.1

/* A field orders at the transition if its M^2 grows this many times, and to this much. */
#define ORDERING_FACTOR 2.5
#define LEAST_ORDER 0.03

struct side {
    double log_weight;
    double energy, variance;
    struct vector x;
    double order[SPIN_FIELDS];
};

/* A distribution cut in two at some 1 / T, without one of its parts. */
struct split {
    double cut, beta;
    size_t part;
    struct side sides[2];
};

/* The share of a bin that lies on one side of the cut. */
static double share_of(const struct distribution *distribution, const struct energy_bin *bin,
                       double cut, int side)
{
    const double below = fmin(fmax((cut - bin_energy(bin)) / distribution->width + 0.5, 0), 1);
    return side == ORDERED ? below : 1 - below;
}

static struct side side_of(const struct distribution *distribution, const struct split *split,
                           int which)
{
    const struct energy_bin *end = distribution->bins + distribution->count;
    double largest = -INFINITY, total = 0;
    for (const struct energy_bin *bin = distribution->bins; bin < end; bin++)
        if (share_of(distribution, bin, split->cut, which) > 0)
            largest = fmax(largest, bin_log_factor(distribution, bin, split->beta));
    struct side side = {0};
    for (const struct energy_bin *bin = distribution->bins; bin < end; bin++) {
        const double share = share_of(distribution, bin, split->cut, which);
        if (share == 0)
            continue;
        const double mass = share * bin_mass_without(bin, split->part) *
                            exp(bin_log_factor(distribution, bin, split->beta) - largest);
        const double distance = bin_energy(bin) - split->cut;
        total += mass;
        side.energy += mass * distance;
        side.variance += mass * distance * distance;
        side.x = vector_add(side.x, mass / bin->mass[RESAMPLES], bin->x_sum);
        for (int field = 0; field < SPIN_FIELDS; field++)
            side.order[field] += mass / bin->mass[RESAMPLES] * bin->order_sum[field];
    }
    side.log_weight = largest + log(total);
    side.variance = fmax(side.variance / total - pow(side.energy / total, 2), 0);
    side.energy = split->cut + side.energy / total;
    side.x = vector_add((struct vector){{0}}, 1 / total, side.x);
    for (int field = 0; field < SPIN_FIELDS; field++)
        side.order[field] /= total;
    return side;
}

static double gap_of(const struct split *split)
{
    return split->sides[DISORDERED].energy - split->sides[ORDERED].energy;
}

/* Moves 1 / T until the ordered side weighs `ratio` times the other, by Newton's method. Returns
 * false if that fails, as where a side is empty. */
static bool balance(const struct distribution *distribution, struct split *split, double ratio)
{
    for (int step = 0; step < 30; step++) {
        split->sides[ORDERED] = side_of(distribution, split, ORDERED);
        split->sides[DISORDERED] = side_of(distribution, split, DISORDERED);
        const double excess =
            split->sides[ORDERED].log_weight - split->sides[DISORDERED].log_weight - log(ratio);
        if (!(fabs(excess) > 1e-8))
            return gap_of(split) > 0;
        split->beta -= excess / gap_of(split);
    }
    return false;
}

/* Puts the cut halfway between the sides, where they weigh the same. Unlike the lowest point of a
 * flat valley, that depends smoothly on the data. */
static bool centre_cut(const struct distribution *distribution, struct split *split)
{
    for (int step = 0; step < 6; step++) {
        if (!balance(distribution, split, 1))
            return false;
        split->cut = (split->sides[ORDERED].energy + split->sides[DISORDERED].energy) / 2;
    }
    return balance(distribution, split, 1);
}

/* The energy with so many samples beyond it, counting from one end. */
static double inner_energy(const struct distribution *distribution, bool from_top)
{
    double passed = 0;
    for (size_t i = 0; i < distribution->count; i++) {
        const struct energy_bin *bin =
            &distribution->bins[from_top ? distribution->count - 1 - i : i];
        passed += bin->count;
        if (passed >= MIN_PHASE_SAMPLES)
            return bin_energy(bin);
    }
    return NAN;
}

/* The cut whose sides lie furthest apart. */
static bool find_split(const struct distribution *distribution, double low, double high,
                       struct split *best)
{
    *best = (struct split){0};
    struct split split = {.beta = distribution->beta, .part = RESAMPLES};
    for (int i = 1; i <= TRIED_CUTS && low < high; i++) {
        split.cut = low + (high - low) * i / (TRIED_CUTS + 1);
        if (!balance(distribution, &split, 1))
            split.beta = distribution->beta;
        else if (gap_of(&split) > gap_of(best))
            *best = split;
    }
    return gap_of(best) > 0 && centre_cut(distribution, best) && best->cut > low &&
           best->cut < high;
}

static field_set ordering_fields(const struct split *split)
{
    field_set fields = 0;
    for (int field = 0; field < SPIN_FIELDS; field++) {
        const double cold = split->sides[ORDERED].order[field];
        if (cold > LEAST_ORDER && cold > ORDERING_FACTOR * split->sides[DISORDERED].order[field])
            fields |= 1U << field;
    }
    return fields;
}

/* A product of two fields that was ordered already halves the states that they can order in. */
static uint32_t count_ordered_states(const struct system *system, const struct split *split)
{
    const field_set fields = ordering_fields(split);
    const bool orders[SPIN_FIELDS] = {fields & 1, fields & 2, fields & 4};
    const bool was_ordered =
        !orders[FIELD_SIGMA_TAU] && split->sides[ORDERED].order[FIELD_SIGMA_TAU] > LEAST_ORDER;
    const uint32_t q = system->states[FIELD_SIGMA], r = system->states[FIELD_TAU];
    if (system_is_potts(system))
        return orders[FIELD_SIGMA] || system_is_ferromagnetic(system) ? q : 1;
    if (orders[FIELD_SIGMA] && orders[FIELD_TAU])
        return system_is_ising(system) && was_ordered ? 2 : q * r;
    if (orders[FIELD_SIGMA] || orders[FIELD_TAU])
        return orders[FIELD_SIGMA] ? q : r;
    return system_is_ising(system) && orders[FIELD_SIGMA_TAU] ? 2 : 1;
}

struct phase_pair phase_pair_find(const struct distribution *distribution,
                                  const struct system *system)
{
    const double low = inner_energy(distribution, false), high = inner_energy(distribution, true);
    const double flip = site_log_weight(system) * system->scale.temperature;
    struct split split;
    if (!find_split(distribution, low, high, &split) || split.beta <= 0 ||
        !(gap_of(&split) > 2 * flip))
        return (struct phase_pair){0};
    const struct side *cold = &split.sides[ORDERED], *hot = &split.sides[DISORDERED];
    if (gap_of(&split) < LEAST_SEPARATION * sqrt((cold->variance + hot->variance) / 2) ||
        field_explains_gap(system, vector_add(hot->x, -1, cold->x)))
        return (struct phase_pair){0};

    const double bandwidth =
        fmax(sqrt(fmin(cold->variance, hot->variance)) / 4, fmax(flip / 2, distribution->width));
    const struct estimate barrier = barrier_between(
        distribution, split.beta, fmax(cold->energy - 2 * sqrt(cold->variance), low),
        fmin(hot->energy + 2 * sqrt(hot->variance), high), bandwidth);
    const struct favoured_states states = favoured_states_of(
        system, count_ordered_states(system, &split), ordering_fields(&split), cold->order);
    return (struct phase_pair){
        .exists = barrier.value > DEEP_BARRIER ||
                  (barrier.value > LEAST_BARRIER && barrier.value > 4 * barrier.error),
        .energies = {cold->energy, hot->energy},
        .cut = split.cut,
        .beta = split.beta,
        .barrier = barrier,
        .ordering = ordering_fields(&split),
        .ordered_states = states.count,
        .ordered_weight = states.weight};
}

static struct estimate estimate_of(const double values[RESAMPLES + 1])
{
    return (struct estimate){values[RESAMPLES], jackknife_error(values, RESAMPLES)};
}

struct coexistence coexistence_of(const struct distribution *distribution,
                                  const struct system *system, const struct phase_pair *pair)
{
    const double sites = (double)system_sites(system);
    double temperatures[RESAMPLES + 1], latent[RESAMPLES + 1], energies[2][RESAMPLES + 1];
    struct split split;
    for (size_t part = 0; part <= RESAMPLES; part++) {
        split = (struct split){pair->cut, pair->beta, .part = part};
        const bool ok =
            centre_cut(distribution, &split) && balance(distribution, &split, pair->ordered_weight);
        temperatures[part] = ok ? 1 / split.beta : NAN;
        for (int side = ORDERED; side <= DISORDERED; side++)
            energies[side][part] = ok ? split.sides[side].energy / sites : NAN;
        latent[part] = energies[DISORDERED][part] - energies[ORDERED][part];
    }
    return (struct coexistence){
        .temperature = estimate_of(temperatures),
        .latent_heat = estimate_of(latent),
        .ordered_energy = estimate_of(energies[ORDERED]),
        .disordered_energy = estimate_of(energies[DISORDERED]),
        .barrier = pair->barrier,
        .ordered_states = pair->ordered_states,
        .jump = vector_add(split.sides[ORDERED].x, -1, split.sides[DISORDERED].x)};
}
