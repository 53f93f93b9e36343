#include "engine/analysis/job/phases/phases.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "engine/analysis/job/samples.h"
#include "engine/model/external.h"
#include "engine/model/first_order.h"

enum { PHASE_BINS = 1024 };

/* With n crossings the ratio of two phases' weights is known to about 2 / sqrt(n). */
enum { ENOUGH_CROSSINGS = 20 };

/* Then each of the jackknife's parts holds two, and errors are right to 10%. */
enum { ENOUGH_ROUND_TRIPS = 2 * RESAMPLES };

/* Couplings this close to a known transition are near it at any size. */
#define NEAR_SHARE 0.01

/* These only decide on a warning, and so are generous. A strong field ends the jump, the sooner the
 * fewer states there are; the first is in log weight for each site and state. A weaker field moves
 * the jump by its share of the bonds' log weight, times the ratio of the jumps in M and in the
 * energy, which is at most the second. */
#define ENDING_FIELD 0.005
#define MOST_SHIFT 4

#define CROSS_IT "; \"algorithm\": \"multicanonical\" crosses between them"

/* Follows one number of each sample, and counts its passages from below one mark to above another,
 * and back. */
struct tracker {
    const struct run *run;
    struct linear_energy hamiltonian; /* if the number is H */
    double marks[2];

    size_t replica;
    int side; /* of the replica in hand: -1, 1, or 0 before it has passed a mark */
    uint64_t own_crossings;
    uint64_t own_times[2]; /* on each side */

    uint64_t crossings;
    size_t stayed[2]; /* the replicas that met only the lower side, or only the upper */
    size_t dwelt[2];  /* those that spent nine tenths of their time there */
};

static void end_replica(struct tracker *tracker)
{
    if (tracker->side != 0 && tracker->own_crossings == 0)
        tracker->stayed[tracker->side > 0]++;
    for (int side = 0; side < 2; side++)
        tracker->dwelt[side] += tracker->own_times[side] > 9 * tracker->own_times[!side];
    tracker->crossings += tracker->own_crossings;
    tracker->own_crossings = tracker->own_times[0] = tracker->own_times[1] = 0;
    tracker->side = 0;
}

static void track_value(struct tracker *tracker, size_t replica, double value)
{
    if (replica != tracker->replica)
        end_replica(tracker);
    tracker->replica = replica;
    const int side = value < tracker->marks[0] ? -1 : value > tracker->marks[1] ? 1 : tracker->side;
    tracker->own_crossings += side * tracker->side < 0;
    tracker->own_times[side > 0] += side != 0;
    tracker->side = side;
}

static void track_energy(void *context, size_t replica, const struct sample *sample)
{
    struct tracker *tracker = context;
    const struct vector x = energies_of(tracker->run->layout, sample);
    track_value(tracker, replica,
                tracker->hamiltonian.constant + vector_dot(tracker->hamiltonian.slopes, x));
}

static void track_order(void *context, size_t replica, const struct sample *sample)
{
    track_value(context, replica, fabs(sample->channel[CHANNEL_MAGNETIZATION]));
}

static bool follow(struct tracker *tracker, void (*track)(void *, size_t, const struct sample *),
                   struct error *error)
{
    const bool ok =
        samples_walk(&tracker->run->series, tracker->run->layout, track, tracker, error);
    end_replica(tracker);
    return ok;
}

static bool weigh_phases(const struct run *run, const struct distribution *distribution,
                         const struct phase_pair *pair, struct phases *out, struct doubts *doubts,
                         struct error *error)
{
    /* A chain that reaches a phase's mean has arrived in it. */
    struct tracker tracker = {run, linear_energy_of(run->system),
                              .marks = {pair->energies[0] + distribution->width / 2,
                                        pair->energies[1] - distribution->width / 2}};
    if (!follow(&tracker, track_energy, error))
        return false;
    const bool are_apart = tracker.stayed[0] > 0 && tracker.stayed[1] > 0;
    *out =
        (struct phases){true, pair->ordering, pair->barrier.value > DEEP_BARRIER, tracker.crossings,
                        .are_weighed = tracker.crossings >= ENOUGH_CROSSINGS && !are_apart};
    const double sites = (double)system_sites(run->system);
    const char *remedy = run->abilities.averaging == OVER_WEIGHTS ? "; run longer" : CROSS_IT;
    if (out->are_weighed)
        out->coexistence = coexistence_of(distribution, run->system, pair);
    else if (are_apart)
        doubt_add(doubts, WARNING_METASTABLE,
                  "the replicas sit in different phases: %zu stayed near the internal energy %.4g, "
                  "and %zu near %.4g. So the averages mix the two in a ratio that the start "
                  "decided, and their errors mean nothing%s",
                  tracker.stayed[0], pair->energies[0] / sites, tracker.stayed[1],
                  pair->energies[1] / sites, remedy);
    else
        doubt_add(doubts, WARNING_METASTABLE,
                  "the run has met two phases, near the internal energies %.4g and %.4g, but has "
                  "gone from one to the other only %" PRIu64 " times, where %d are the least that "
                  "can weigh them. So the averages may be far outside their errors%s",
                  pair->energies[0] / sites, pair->energies[1] / sites, tracker.crossings,
                  ENOUGH_CROSSINGS, remedy);
    return true;
}

/* Where a run lies relative to the known transition of its model. */
struct proximity {
    bool is_cold;
    bool has_barrier; /* so high that a run with both phases would show two peaks */
    bool is_near;
};

/* Beyond NEAR_SHARE, a run is near only if the other phase still has some weight behind a barrier.
 * A surface disorders, which moves the transition to colder couplings and lowers the barrier. */
static struct proximity proximity_of(const struct system *system, struct first_order_point point)
{
    const struct geometry *geometry = &system->geometry;
    const bool is_torus = geometry_is_periodic(geometry), is_cold = point.ratio > 1;
    const double barrier = pow(geometry->size, geometry->lattice->dimensions - 1) *
                           point.twice_tension / (is_torus ? 1 : 4);
    const double distance =
        is_cold ? point.ratio - 1 - (is_torus ? 0 : 2.0 / geometry->size) : 1 - point.ratio;
    const double log_odds = distance * point.log_weight * (double)system_bonds(system) / 2 +
                            (is_cold ? 1 : -1) * log(point.states);
    const bool has_barrier = barrier > 2.5;
    return (struct proximity){is_cold, has_barrier,
                              distance < NEAR_SHARE || (has_barrier && log_odds < 10)};
}

/* One peak in the energy may be one phase, or two that a small lattice blurs. Without a barrier the
 * magnetization tells, since it jumps to about 0.4 or more at each known transition. Behind one, it
 * also gets that far in droplets that come to nothing. */
static bool warn_if_held(const struct run *run, struct doubts *doubts, struct error *error)
{
    const double sites = (double)system_sites(run->system), mark = 0.2 * sites + sqrt(sites);
    struct tracker tracker = {run, .marks = {mark, mark + 0.12 * sites}};
    if (tracker.marks[1] > 0.7 * sites)
        return true;
    if (!follow(&tracker, track_order, error))
        return false;
    const struct first_order_point point = first_order_point_of(run->system);
    const struct proximity proximity = proximity_of(run->system, point);
    const bool is_cold = proximity.is_cold;
    if (!proximity.has_barrier && tracker.crossings >= ENOUGH_CROSSINGS)
        return true;
    char place[48];
    snprintf(place, sizeof place, "%s T = %.*g", point.is_precise ? "at" : "near",
             point.is_precise ? 6 : 3, run->system->scale.temperature * point.ratio);
    if (proximity.is_near)
        doubt_add(doubts, WARNING_METASTABLE,
                  "this model has a transition of first order %s, and the run %s, so it cannot "
                  "weigh the two phases, and its averages may be those of one alone" CROSS_IT,
                  place,
                  series_length(&run->series) > 0
                      ? "has seldom or never gone from one phase to the other"
                      : "has kept no series to show that it changed phase");
    else if (tracker.dwelt[!is_cold] > 0)
        doubt_add(doubts, WARNING_METASTABLE,
                  "the run has stayed %s %s the transition of first order %s, so its averages are "
                  "not those of equilibrium; use \"start\": \"%s\"",
                  is_cold ? "disordered" : "ordered", is_cold ? "below" : "above", place,
                  is_cold ? "ordered" : "random");
    return true;
}

/* Whether the model has a known transition of first order without its field, which the field may
 * have moved to about this temperature. */
static bool field_may_move_jump_here(const struct system *system)
{
    struct system bare = *system;
    bare.external = (struct external){0};
    if (!external_acts(system) || !is_known_first_order(&bare))
        return false;
    const struct first_order_point point = first_order_point_of(&bare);
    const struct couplings ghost = external_couplings(system);
    const double gain = 2 * (fabs(ghost.of[FIELD_SIGMA]) + fabs(ghost.of[FIELD_TAU]));
    /* A field against state 0 leaves the others to order, nearly as they did. */
    if (system_is_potts(system) && ghost.of[FIELD_SIGMA] < 0)
        return point.ratio < 1 + NEAR_SHARE && point.ratio > 1 - NEAR_SHARE - 1 / point.states;
    const double share =
        gain * (double)system_sites(system) / (point.log_weight * (double)system_bonds(system));
    return gain < ENDING_FIELD * point.states && point.ratio < 1 + NEAR_SHARE &&
           point.ratio > 1 - NEAR_SHARE - MOST_SHIFT * share;
}

bool phases_analyse(const struct run *run, struct phases *out, struct doubts *doubts,
                    struct error *error)
{
    *out = (struct phases){0};
    if (is_never_first_order(run->system) || !energies_are_measured(run->system, run->layout))
        return true;
    struct distribution distribution;
    bool ok = distribution_of(run, PHASE_BINS, &distribution, error);
    const struct phase_pair pair =
        ok ? phase_pair_find(&distribution, run->system) : (struct phase_pair){0};
    if (pair.exists)
        ok = weigh_phases(run, &distribution, &pair, out, doubts, error);
    else if (ok && (is_known_first_order(run->system) || field_may_move_jump_here(run->system)) &&
             run->abilities.averaging != OVER_WEIGHTS)
        ok = warn_if_held(run, doubts, error);
    free(distribution.bins);
    return ok;
}

void warn_of_walk(const struct run *run, double stored_share, struct doubts *doubts)
{
    const struct walk *walk = &run->walk;
    if (walk->converged < walk->replicas)
        doubt_add(doubts, WARNING_UNCONVERGED_WEIGHTS,
                  "the weights of %" PRIu64 " of the %" PRIu64 " replicas had not converged when "
                  "the thermalization of %" PRIu64 " sweeps ended, after %g round trips in all. "
                  "The chain is exact with any weights, but these may keep it from some energies; "
                  "run again with four times the thermalization",
                  walk->replicas - walk->converged, walk->replicas, run->thermalization,
                  walk->learning_trips);
    /* The results rest on the stored series alone. */
    const double trips = floor(2 * walk->round_trips * stored_share + 0.5) / 2;
    if (!walk->has_range || trips >= ENOUGH_ROUND_TRIPS)
        return;
    if (2 * trips < ENOUGH_CROSSINGS && !is_never_first_order(run->system))
        doubt_add(doubts, WARNING_METASTABLE,
                  "the chain has made only %g round trips across its range of energies, so it "
                  "cannot weigh the phases in that range, and the averages may be far outside "
                  "their errors; run longer, or on a smaller lattice",
                  trips);
    doubt_add(doubts, WARNING_SHORT_RUN,
              "%g round trips across the range of energies are under %d, so error bars may be "
              "missing or too small",
              trips, ENOUGH_ROUND_TRIPS);
}
