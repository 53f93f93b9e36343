#include "engine/analysis/study/coexistence_limit.h"

#include <string.h>

#include "engine/analysis/study/scaling/crossover.h"
#include "engine/base/memory.h"
#include "engine/model/first_order.h"

/* The two peaks of the 4-state Potts model, whose transition is continuous, stay below this. */
#define TELLING_BARRIER 1.0

enum { PLACE, LATENT_HEAT, ORDERED_ENERGY, DISORDERED_ENERGY, BARRIER, QUANTITIES };

/* The mean over the runs of one size that have weighed the phases. */
struct size_mean {
    const struct system *system;
    struct estimate of[QUANTITIES];
    double place_unit;
};

static const struct phases *phases_of(const struct coexistence_run *run)
{
    return &run->member->results->summary.phases;
}

static uint32_t size_of(const struct coexistence_run *run)
{
    return run->member->system.geometry.size;
}

struct coexistence_run coexistence_run_of(const struct member *member)
{
    const struct coexistence *found = &member->results->summary.phases.coexistence;
    const double heat = found->latent_heat.value * (double)system_sites(&member->system);
    return (struct coexistence_run){member, found->temperature,
                                    pow(found->temperature.value, 2) / heat, 0};
}

/* The longest side over the shortest. */
static double elongation(const struct geometry *geometry)
{
    uint32_t shortest = UINT32_MAX;
    for (uint32_t axis = 0; axis < geometry->lattice->dimensions; axis++)
        shortest = MIN(shortest, geometry->sides[axis]);
    return (double)geometry_longest_side(geometry) / shortest;
}

/* A long lattice has many places for a pair of interfaces. Unless the barrier outweighs those, it
 * breaks into domains, and its peaks are not those of the two phases. */
static bool has_weighed(const struct coexistence_run *run)
{
    return phases_of(run)->are_weighed && run->place.error > 0 &&
           phases_of(run)->coexistence.barrier.error > 0 &&
           phases_of(run)->coexistence.barrier.value >
               2 * log(elongation(&run->member->system.geometry));
}

/* Weighing by the errors would favour those that are too small by chance. */
static double weight_of(const struct coexistence_run *run)
{
    return has_weighed(run) ? (double)phases_of(run)->crossings * (1 - run->systematic_share) : 0;
}

static bool average(const struct coexistence_run *first, const struct coexistence_run *end,
                    struct size_mean *out)
{
    *out = (struct size_mean){.system = &first->member->system};
    double total = 0;
    for (const struct coexistence_run *each = first; each < end; each++)
        total += weight_of(each);
    for (const struct coexistence_run *each = first; each < end; each++) {
        if (!has_weighed(each))
            continue;
        const struct coexistence *own = &phases_of(each)->coexistence;
        const struct estimate of[QUANTITIES] = {each->place, own->latent_heat, own->ordered_energy,
                                                own->disordered_energy, own->barrier};
        const double weight = weight_of(each) / total;
        for (int i = 0; i < QUANTITIES; i++)
            out->of[i] = (struct estimate){out->of[i].value + weight * of[i].value,
                                           hypot(out->of[i].error, weight * of[i].error)};
        out->place_unit += weight * each->place_unit;
    }
    return total > 0;
}

/* Keeps the largest sizes, and returns their number. */
static size_t average_sizes(const struct coexistence_run *runs, size_t count,
                            struct size_mean out[MAX_LIMIT_POINTS])
{
    size_t used = 0;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && size_of(&runs[end]) == size_of(&runs[first]))
            end++;
        struct size_mean mean;
        if (!average(runs + first, runs + end, &mean))
            continue;
        if (used == MAX_LIMIT_POINTS)
            memmove(out, out + 1, --used * sizeof *out);
        out[used++] = mean;
    }
    return used;
}

/* Local updates can be held in an ordered state with a domain wall, which is no other phase. */
static bool is_held_by_barrier(const struct coexistence_run *run)
{
    const struct phases *phases = phases_of(run);
    const struct algorithm *algorithm = run->member->algorithm;
    return phases->has_two && phases->ordering && phases->is_deep &&
           (run->member->abilities->averaging == OVER_WEIGHTS ||
            (algorithm->uses_clusters && !system_is_frustrated(&run->member->system)));
}

enum energy_peaks coexistence_shape(const struct coexistence_run *runs, size_t count)
{
    enum energy_peaks peaks = ONE_PEAK;
    for (const struct coexistence_run *each = runs; each < runs + count; each++) {
        if (is_held_by_barrier(each))
            return PARTING_PEAKS;
        if (phases_of(each)->has_two && size_of(each) == size_of(&runs[count - 1]))
            peaks = TWO_PEAKS;
    }
    struct size_mean means[MAX_LIMIT_POINTS];
    const size_t sizes = average_sizes(runs, count, means);
    if (sizes == 0)
        return peaks;
    const struct estimate first = means->of[BARRIER], last = means[sizes - 1].of[BARRIER];
    const double least = last.value - 2 * last.error;
    const bool grows = last.value - first.value > 3 * hypot(first.error, last.error);
    if (least > TELLING_BARRIER && grows)
        return PARTING_PEAKS;
    return grows ? TWO_PEAKS : peaks;
}

/* The cells of the smallest cross-section, where interfaces form. */
static double cross_section(const struct geometry *geometry)
{
    return (double)geometry_sites(geometry) / geometry->lattice->cell_sites /
           geometry_longest_side(geometry);
}

static struct estimate limit_in(const struct size_mean *means, size_t count, int quantity,
                                struct limit_prior prior)
{
    struct limit_point points[MAX_LIMIT_POINTS];
    for (size_t i = 0; i < count; i++) {
        const struct geometry *geometry = &means[i].system->geometry;
        const double factor = quantity == BARRIER ? 1 / cross_section(geometry) : 1;
        points[i] =
            (struct limit_point){geometry->size, estimate_scaled(means[i].of[quantity], factor),
                                 means[i].of[BARRIER].value};
    }
    return limit_of(points, count, prior);
}

struct coexistence_limit coexistence_extrapolate(const struct coexistence_run *runs, size_t count)
{
    struct size_mean means[MAX_LIMIT_POINTS];
    struct coexistence_limit out = {.size_count = average_sizes(runs, count, means)};
    if (out.size_count == 0)
        return (struct coexistence_limit){0};
    for (size_t i = 0; i < out.size_count; i++)
        out.sizes[i] = means[i].system->geometry.size;
    out.barrier = means[out.size_count - 1].of[BARRIER];
    const struct geometry *smallest = &means->system->geometry;
    const double dimensions = smallest->lattice->dimensions, latent = means->of[LATENT_HEAT].value;
    struct limit_prior of_place = {0.7 * elongation(smallest) * means->place_unit, dimensions,
                                   .are_mixed_states = true},
                       of_energy = {0.15 * elongation(smallest) * latent, 1,
                                    .are_mixed_states = true};
    /* A surface shifts the free energies of the two phases by different amounts, in proportion
     * to 1 / L. */
    const bool is_torus = geometry_is_periodic(smallest);
    if (!is_torus) {
        const double sites = (double)system_sites(means->system);
        of_place = (struct limit_prior){means->place_unit * sites / smallest->size, 1,
                                        .are_mixed_states = false};
        of_energy = (struct limit_prior){4 * latent / smallest->size, 1, .are_mixed_states = false};
    }
    out.place = limit_in(means, out.size_count, PLACE, of_place);
    out.latent_heat = limit_in(means, out.size_count, LATENT_HEAT, of_energy);
    out.ordered_energy = limit_in(means, out.size_count, ORDERED_ENERGY, of_energy);
    out.disordered_energy = limit_in(means, out.size_count, DISORDERED_ENERGY, of_energy);
    /* The barrier is that of two interfaces, plus a term of order 1 that drifts with L. It also
     * lacks what a few rows of cells would add: under 1 on a plane, and about 4 in a cube. */
    const double constant = 0.4,
                 lacking = (dimensions == 2 ? 0.7 : 4) * means->of[BARRIER].value / smallest->size;
    const struct limit_prior of_barrier = {constant / cross_section(smallest), dimensions - 1,
                                           false, lacking / constant};
    out.twice_tension =
        is_torus ? limit_in(means, out.size_count, BARRIER, of_barrier) : NO_ESTIMATE;
    out.tension = estimate_scaled(out.twice_tension, 0.5);
    return out;
}

bool coexistence_looks_critical(const struct coexistence_limit *limit)
{
    return !(limit->barrier.value - limit->barrier.error > TELLING_BARRIER);
}

void coexistence_check(const struct coexistence_limit *limit, const struct system *system,
                       struct doubts *doubts)
{
    static const char *const numbers[] = {"latent_heat", "ordered_energy", "disordered_energy",
                                          "interface_tension", "twice_interface_tension"};
    if (limit->size_count == 0 || !coexistence_looks_critical(limit))
        return;
    /* xi is about the size at which two interfaces cost 1. */
    const double largest = limit->sizes[limit->size_count - 1],
                 xi = is_known_first_order(system)
                          ? pow(first_order_point_of(system).twice_tension,
                                -1 / (system->geometry.lattice->dimensions - 1.0))
                          : 0;
    for (size_t i = 0; i < LENGTH(numbers); i++)
        warn_of_crossover(
            doubts, (struct doubt){.kind = DOUBT_GRAVE, numbers[i]},
            fmax(largest, exp2(ceil(log2(xi / 2)))),
            "the barrier between the phases is only %.2g at L = %g, so L is below the "
            "correlation length, and the latent heat, the two energies and the "
            "tension are still those of a critical point",
            limit->barrier.value, largest);
}
