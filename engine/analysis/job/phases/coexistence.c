#include "engine/analysis/job/phases/coexistence.h"

#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/measure/hamiltonian.h"
#include "engine/model/external.h"

enum {
    ORDERED,
    DISORDERED,
    TRIED_CUTS = 12,
    MIN_PHASE_SAMPLES = 30,
};

/* The distance between the halves of a distribution, over their own deviation, is 2.65 for a
 * Gaussian and 3.46 for a flat one. */
#define LEAST_SEPARATION 3.0

/* A shallower dip is no sign of two phases, however precisely it is known. */
#define LEAST_BARRIER 0.1

/* A field orders at the transition if its M^2 grows this many times, and to this much. */
#define ORDERING_FACTOR 2.5
#define LEAST_ORDER 0.03

/* For a barrier, the density is smoothed at so many places, with a kernel of so many widths. */
enum { PLACES = 256, KERNEL_WIDTHS = 9 };

/* Stands for the density where no sample is near. */
#define NOTHING 1e-200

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

/* Whether the difference of x between two peaks of H is mostly the external field's. They are then
 * two ordered states that it has parted, and no two phases. */
static bool field_explains_gap(const struct system *system, struct vector difference)
{
    const double whole = vector_dot(linear_energy_of(system).slopes, difference),
                 of_bonds = whole - vector_dot(linear_field_energy_of(system).slopes, difference);
    return fabs(of_bonds) < fabs(whole) / 2;
}

/* The ordered states that the external field favours, and what all the ordered states weigh
 * together if each of those weighs 1. Each of the others weighs exp(-2 |h| |M|). */
struct favoured_states {
    uint32_t count;
    double weight;
};

/* Of `states` in all, in a phase in which the fields in `ordering` have this (M / V)^2. */
static struct favoured_states favoured_states_of(const struct system *system, uint32_t states,
                                                 field_set ordering,
                                                 const double order[SPIN_FIELDS])
{
    struct favoured_states out = {states, states};
    const struct couplings ghost = external_couplings(system);
    for (int field = 0; field < EXTERNAL_FIELDS; field++) {
        const uint32_t q = system->states[field], best = ghost.of[field] > 0 ? 1 : q - 1;
        const bool orders = ordering >> field & 1 || system_is_potts(system);
        if (ghost.of[field] == 0 || !orders || out.count % q != 0)
            continue;
        const double loss =
            2 * fabs(ghost.of[field]) * sqrt(order[field]) * (double)system_sites(system);
        out.count = out.count / q * best;
        out.weight *= (best + (q - best) * exp(-loss)) / q;
    }
    return out;
}

static struct estimate estimate_of(const double values[RESAMPLES + 1])
{
    return (struct estimate){values[RESAMPLES], jackknife_error(values, RESAMPLES)};
}

struct smoother {
    const struct distribution *distribution;
    double bandwidth;
    double *factors; /* on each bin's mass */
};

/* The logarithm of the density without one part. A Gaussian kernel of width b lowers a peak by a
 * term in b^2, which cancels in 2 log P_b - log P_(sqrt(2) b). */
static double log_density(const struct smoother *smoother, double energy, size_t part)
{
    const struct distribution *distribution = smoother->distribution;
    double narrow = NOTHING, wide = NOTHING;
    for (size_t i = 0; i < distribution->count; i++) {
        const double distance = (bin_energy(&distribution->bins[i]) - energy) / smoother->bandwidth;
        if (fabs(distance) > KERNEL_WIDTHS)
            continue;
        const double kernel = exp(-distance * distance / 4),
                     mass = smoother->factors[i] * bin_mass_without(&distribution->bins[i], part);
        narrow += mass * kernel * kernel;
        wide += mass * kernel;
    }
    return 2 * log(narrow) - log(wide);
}

struct dip {
    size_t left, bottom, right;
};

static double depth_of(struct dip dip, const double heights[3])
{
    const double share = (double)(dip.bottom - dip.left) / (double)(dip.right - dip.left);
    return (1 - share) * heights[0] + share * heights[2] - heights[1];
}

/* The place that lies deepest below the concave hull, with the two on which the hull
 * rests there. */
static struct dip deepest_dip(const double *heights)
{
    struct dip deepest = {0, 0, 1};
    double depth = 0;
    for (size_t left = 0, right; left + 1 < PLACES; left = right) {
        right = left + 1;
        for (size_t next = right + 1; next < PLACES; next++)
            if ((heights[next] - heights[left]) * (double)(right - left) >
                (heights[right] - heights[left]) * (double)(next - left))
                right = next;
        for (struct dip dip = {left, left + 1, right}; dip.bottom < right; dip.bottom++) {
            const double own =
                depth_of(dip, (double[]){heights[left], heights[dip.bottom], heights[right]});
            deepest = own > depth ? dip : deepest;
            depth = fmax(own, depth);
        }
    }
    return deepest;
}

/* ln(P_max / P_min) between two energies, once the peaks are tilted to one height. The distribution
 * is smoothed over about `bandwidth`, and `beta` should give the two peaks similar weights. About 0
 * if there is no dip. */
static struct estimate barrier_between(const struct distribution *distribution, double beta,
                                       double low, double high, double bandwidth)
{
    struct smoother smoother = {distribution, bandwidth,
                                allocate(distribution->count, sizeof(double))};
    double largest = -INFINITY;
    for (size_t i = 0; i < distribution->count; i++)
        largest = fmax(largest, bin_log_factor(distribution, &distribution->bins[i], beta));
    for (size_t i = 0; i < distribution->count; i++)
        smoother.factors[i] =
            exp(bin_log_factor(distribution, &distribution->bins[i], beta) - largest);

    const double step = (high - low) / (PLACES - 1);
    double heights[PLACES], depths[RESAMPLES + 1];
    for (size_t place = 0; place < PLACES; place++)
        heights[place] = log_density(&smoother, low + step * (double)place, RESAMPLES);
    /* The places stay fixed: a jackknife cannot follow an extremum that jumps. */
    const struct dip dip = deepest_dip(heights);
    const size_t places[] = {dip.left, dip.bottom, dip.right};
    for (size_t part = 0; part <= RESAMPLES; part++) {
        for (size_t i = 0; i < LENGTH(places); i++)
            heights[i] = log_density(&smoother, low + step * (double)places[i], part);
        depths[part] = depth_of(dip, heights);
    }
    free(smoother.factors);
    return estimate_of(depths);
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
