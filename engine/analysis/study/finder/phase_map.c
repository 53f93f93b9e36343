#include "engine/analysis/study/finder/phase_map.h"

#include <stdlib.h>

#include "engine/base/memory.h"

/* Near a transition, noise alone may reach SIGNIFICANT somewhere. So a phase that lies between two
 * stretches of the other must reach this, or be plain. */
#define DECISIVE 5

/* A run of fewer autocorrelation times than this has seen too few states to show disorder. One that
 * has a larger orderedness than this is frozen in one. */
#define FROZEN_TAUS 50
#define FROZEN_ORDEREDNESS 0.75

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
    return job->coupling == coupling && !system_is_frustrated(&job->member->system) &&
           (doubt_find(doubts, WARNING_METASTABLE) || doubt_find(doubts, WARNING_DRIFT));
}

/* Frustration, or the wall that an antiperiodic boundary forces, can freeze a run in one of many
 * states. Its chi then has any size, and may pass for that of a disordered phase. */
static bool may_be_frozen(const struct profile *profile, struct label label)
{
    const struct profile_size *largest = profile_largest(profile);
    const struct member *member = nearest_job(largest->curve, label.coupling)->member;
    if (label.phase != PHASE_DISORDERED || !system_is_frustrated(&member->system))
        return false;
    char name[OBSERVABLE_NAME_SIZE];
    order_observable(profile->order, "tau_int.chi", name);
    struct estimate tau;
    const double sweeps = (double)member->results->summary.series_sweeps;
    return (label.sigmas == INFINITY &&
            track_estimate(&largest->tracks[ORDEREDNESS], label.coupling).value >
                FROZEN_ORDEREDNESS) ||
           (sweeps > 0 && member->abilities->averaging == OVER_SWEEPS &&
            member_estimate(member, name, &tau) && !(FROZEN_TAUS * tau.value < sweeps));
}

static struct label label_at(const struct profile *profile, double coupling)
{
    const enum phase plain = profile_plain_phase(
        profile, coupling,
        is_unsteady(profile_largest(profile)->curve, coupling) ? 0 : SIGNIFICANT);
    if (plain != PHASE_UNCLEAR)
        return (struct label){coupling, plain, INFINITY};
    /* The cumulant need not grow in an ordered phase that has a domain wall, or in which only one
     * of sigma and tau is ordered. And it dips below 0 beside a jump. So chi has the first word. */
    const struct estimate power = profile_power(profile, coupling);
    const double excess = (power.value - profile_most_critical_power(profile)) / power.error,
                 growth = profile_cumulant_growth(profile, coupling);
    if (fmax(excess, growth) > SIGNIFICANT && power.value > LEAST_CRITICAL_POWER)
        return (struct label){coupling, PHASE_ORDERED, fmax(excess, growth)};
    if (-growth > SIGNIFICANT && !(excess > 0))
        return (struct label){coupling, PHASE_DISORDERED, -growth};
    return (struct label){coupling, PHASE_UNCLEAR, 0};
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
        if (may_be_frozen(profile, labels[i]))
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
