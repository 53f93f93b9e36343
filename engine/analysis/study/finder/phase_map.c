#include "engine/analysis/study/finder/phase_map.h"

#include <stdlib.h>

#include "engine/base/memory.h"

#define SIGNIFICANT 3 /* errors */

/* Near a transition, noise alone may reach SIGNIFICANT somewhere. So a phase that lies between two
 * stretches of the other must reach this, or be plain. */
#define DECISIVE 5

/* gamma / nu is at most 7/4 in two dimensions and 2 in three, and small sizes add a little. */
#define MOST_CRITICAL_POWER(d) ((d) == 2 ? 1.8 : 2.4)

/* A run of fewer autocorrelation times than this has seen too few places of a domain wall. One that
 * visits all places gives an orderedness of 0.6, and one that is pinned gives 1. */
#define WALL_TAUS 50
#define PINNED_ORDEREDNESS 0.75

/* At a node of the largest size. */
struct label {
    double coupling;
    enum phase phase;
    double sigmas; /* INFINITY if the phase is plain */
};

static const struct curve_job *nearest_job(const struct curve *curve, double coupling)
{
    const struct curve_job *nearest = curve->jobs;
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++)
        if (fabs(job->coupling - coupling) < fabs(nearest->coupling - coupling))
            nearest = job;
    return nearest;
}

/* Whether the run at this coupling changed its phase, or may have. Its errors then mean nothing. */
static bool is_unsteady(const struct curve *curve, double coupling)
{
    const struct curve_job *job = nearest_job(curve, coupling);
    const struct doubts *doubts = &job->member->results->summary.doubts;
    return job->coupling == coupling &&
           (doubt_find(doubts, WARNING_METASTABLE) || doubt_find(doubts, WARNING_DRIFT));
}

/* An antiperiodic boundary keeps a wall in the ordered phase. The magnetization depends on where
 * that stands, so a run in which it has hardly moved can pass for a disordered one. */
static bool may_hold_wall(const struct profile *profile, double coupling)
{
    const struct curve *curve = profile_largest(profile)->curve;
    const struct member *member = nearest_job(curve, coupling)->member;
    char name[OBSERVABLE_NAME_SIZE];
    order_observable(profile->order, "tau_int.chi", name);
    struct estimate tau;
    if (!geometry_has_boundary(&curve->system.geometry, BOUNDARY_ANTIPERIODIC))
        return false;
    const double sweeps = (double)member->results->summary.series_sweeps;
    return track_estimate(&profile_largest(profile)->tracks[ORDEREDNESS], coupling).value >
               PINNED_ORDEREDNESS ||
           (sweeps > 0 && member_estimate(member, name, &tau) && !(WALL_TAUS * tau.value < sweeps));
}

static struct label label_at(const struct profile *profile, double coupling)
{
    const enum phase plain = profile_plain_phase(
        profile, coupling,
        is_unsteady(profile_largest(profile)->curve, coupling) ? 0 : SIGNIFICANT);
    if (plain != PHASE_UNCLEAR)
        return (struct label){coupling, plain, INFINITY};
    /* The cumulant dips below 0 beside a transition of first order, so it must not contradict chi.
     */
    const double growth = profile_cumulant_growth(profile, coupling);
    const enum phase phase = growth > 0 ? PHASE_ORDERED : PHASE_DISORDERED,
                     likely = profile_plain_phase(profile, coupling, 0);
    if (fabs(growth) > SIGNIFICANT && (likely == PHASE_UNCLEAR || likely == phase))
        return (struct label){coupling, phase, fabs(growth)};
    /* With a domain wall in the ordered phase, the cumulant stops growing. */
    const struct estimate power = profile_power(profile, coupling);
    const double excess =
        (power.value - MOST_CRITICAL_POWER(profile_dimensions(profile))) / power.error;
    return (struct label){coupling, excess > SIGNIFICANT ? PHASE_ORDERED : PHASE_UNCLEAR, excess};
}

/* The labels from the first to the last of one phase, with none of the other between. */
struct stretch {
    const struct label *first, *last;
    double sigmas;
};

static size_t list_stretches(const struct label *labels, size_t count, struct stretch *out)
{
    size_t used = 0;
    for (const struct label *label = labels; label < labels + count; label++) {
        if (label->phase == PHASE_UNCLEAR)
            continue;
        const bool changes = used == 0 || out[used - 1].first->phase != label->phase;
        if (changes && used > 1 && out[used - 1].sigmas < DECISIVE)
            used--;
        else if (changes)
            out[used++] = (struct stretch){label, label, 0};
        out[used - 1].last = label;
        out[used - 1].sigmas = fmax(out[used - 1].sigmas, label->sigmas);
    }
    return used;
}

/* Goes in steps of +1 or -1 to the first plain label, but no further than `limit`. */
static double widen(const struct label *label, int step, const struct label *limit)
{
    while (label != limit && label->sigmas < INFINITY)
        label += step;
    return label->coupling;
}

static const struct label *middle_of(const struct stretch *stretch)
{
    return stretch->first + (stretch->last - stretch->first) / 2;
}

static bool is_bracketed(const struct phase_map *map, double coupling)
{
    for (size_t i = 0; i < map->bracket_count; i++)
        if (coupling >= map->brackets[i].low && coupling <= map->brackets[i].high)
            return true;
    return false;
}

static void list_unclear(const struct profile *profile, const struct label *labels, size_t count,
                         struct phase_map *map)
{
    for (size_t first = 0, end = 0; first < count; first = ++end) {
        bool may_be_critical = false;
        for (; end < count && labels[end].phase == PHASE_UNCLEAR &&
               !is_bracketed(map, labels[end].coupling);
             end++)
            may_be_critical |=
                isfinite(profile_power(profile, labels[end].coupling).value) &&
                profile_plain_phase(profile, labels[end].coupling, 0) == PHASE_UNCLEAR;
        if (may_be_critical)
            map->unclear[map->unclear_count++] = (struct span){
                labels[first > 0 ? first - 1 : 0].coupling, labels[MIN(end, count - 1)].coupling};
    }
}

struct phase_map phase_map_of(const struct profile *profile)
{
    const struct curve *grid = profile_largest(profile)->tracks[LOG_CHI].curve;
    const size_t count = grid->node_count;
    struct label *labels = allocate(count, sizeof *labels);
    for (size_t i = 0; i < count; i++) {
        labels[i] = label_at(profile, grid->nodes[i].coupling);
        if (labels[i].phase == PHASE_DISORDERED && may_hold_wall(profile, labels[i].coupling))
            labels[i] = (struct label){labels[i].coupling, PHASE_UNCLEAR, 0};
    }
    struct stretch *stretches = allocate(count, sizeof *stretches);
    const size_t used = list_stretches(labels, count, stretches);

    struct phase_map map = {used > 0 ? stretches->first->phase : PHASE_UNCLEAR,
                            .brackets = allocate(used, sizeof *map.brackets),
                            .unclear = allocate(count, sizeof *map.unclear)};
    for (const struct stretch *above = stretches + 1; above < stretches + used; above++) {
        const struct stretch *below = above - 1;
        map.brackets[map.bracket_count++] = (struct bracket){
            widen(below->last, -1, below == stretches ? labels : middle_of(below)),
            widen(above->first, 1,
                  above == stretches + used - 1 ? labels + count - 1 : middle_of(above)),
            (below->last->coupling + above->first->coupling) / 2,
            above->first->phase == PHASE_ORDERED};
    }
    list_unclear(profile, labels, count, &map);
    free(stretches);
    free(labels);
    return map;
}

void phase_map_release(struct phase_map *map)
{
    free(map->brackets);
    free(map->unclear);
}
