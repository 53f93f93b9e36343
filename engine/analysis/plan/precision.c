#include "engine/analysis/plan/precision.h"

#include <stdlib.h>

#include "engine/analysis/plan/allocation.h"
#include "engine/analysis/plan/couplings.h"
#include "engine/analysis/plan/trust.h"
#include "engine/base/memory.h"

/* One job's error falls as the root of its length, so its rounds can be far apart. */
#define MOST_GROWTH 32.0

/* What has no error gets runs this much longer, until they span MOST_FRUITLESS_TAUS. */
enum { FRUITLESS_GROWTH = 4, MOST_FRUITLESS_TAUS = 20000 };

#define FOR_THE_FIT "the error falls fastest with more sweeps here"
#define RAISE_KEEP_SERIES                                                                     \
    "the stored series is full, and further sweeps would not count; submit it with a larger " \
    "keep_series"

static bool rests_on(const struct finding *finding, const struct member *member)
{
    if (finding->member)
        return member == finding->member;
    for (size_t i = 0; finding->group && i < finding->group->count; i++)
        if (finding->group->members[i] == member)
            return !member->original;
    return !finding->group;
}

static double most_useful(const struct draft *draft, const struct finding *finding, size_t member)
{
    const struct planned_job *job = &draft->request->jobs[member];
    return finding->needs_series ? fmin(job->kept_sweeps, job->most_sweeps) : job->most_sweeps;
}

static void seek_estimate(struct draft *draft, const struct finding *finding)
{
    bool grows = false;
    for (size_t i = 0; i < draft_member_count(draft); i++) {
        const struct effort effort = draft->request->jobs[i].effort;
        const double tau = fmax(trust_tau(draft_member(draft, i)), 1);
        if (rests_on(finding, draft_member(draft, i)) &&
            effort.sweeps * effort.replicas < MOST_FRUITLESS_TAUS * tau)
            grows |= draft_extend(
                draft, i, fmin(FRUITLESS_GROWTH * effort.sweeps, most_useful(draft, finding, i)),
                "there is no estimate yet");
    }
    const struct subject *subject = &draft->request->subject;
    if (grows && !finding->member && subject->curves && subject->transitions->count == 0)
        couplings_search(draft);
    draft->plan->later_cost = NAN;
    if (!grows)
        draft_obstruct(draft, "%s",
                       finding->doubt[0] ? finding->doubt : "longer runs did not give it one");
}

static void pursue_quantity(struct draft *draft, const struct finding *finding)
{
    const size_t index = draft_index_of(draft, finding->member);
    const struct effort effort = draft->request->jobs[index].effort;
    const double whole =
        PLANNED_MARGIN * pow(finding->estimate.error / draft->request->wanted_error, 2);
    const double growth = whole <= MOST_GROWTH ? whole : fmin(whole / LEAST_LAST_STEP, MOST_GROWTH),
                 most = most_useful(draft, finding, index);
    if (!draft_extend(draft, index, fmin(growth * effort.sweeps, most), "its error is too large"))
        draft_obstruct(draft, effort.sweeps < draft->request->jobs[index].most_sweeps
                                  ? RAISE_KEEP_SERIES
                                  : "a job that it needs cannot be extended");
    draft->plan->later_cost += effort_cost(
        finding->member, (struct effort){0, (whole - growth) * effort.sweeps, effort.replicas});
}

/* A job, or in a scan a curve at the transition, whose data at one size can be multiplied. */
struct source {
    size_t member;
    const struct curve *curve; /* NULL unless it is a scan */
    double sweeps;
};

static struct source *list_sources(const struct draft *draft, const struct finding *finding,
                                   size_t *count)
{
    const struct subject *subject = &draft->request->subject;
    struct source *sources = allocate(draft_member_count(draft), sizeof *sources);
    *count = 0;
    for (size_t i = 0; finding->group && i < draft_member_count(draft); i++)
        if (rests_on(finding, draft_member(draft, i)))
            sources[(*count)++] = (struct source){i, NULL, draft->request->jobs[i].effort.sweeps};
    for (size_t i = 0; !finding->group && i < subject->curves->count; i++) {
        const struct curve *curve = &subject->curves->items[i];
        const struct coverage cover =
            couplings_cover(draft, curve, subject->transitions->items->coupling.value);
        if (curve->stop_count > 0)
            sources[(*count)++] = (struct source){cover.nearest, curve, cover.sweeps};
    }
    return sources;
}

static double size_of(const struct draft *draft, const struct source *source)
{
    return draft_member(draft, source->member)->system.geometry.size;
}

static void weigh_sources(const struct draft *draft, const struct finding *finding,
                          const struct source *sources, size_t count,
                          const struct projection *projection, struct allocation *allocation)
{
    *allocation = (struct allocation){0};
    for (const struct source *source = sources; source < sources + count; source++) {
        const size_t place = projection_place(projection, size_of(draft, source));
        const struct effort effort = draft->request->jobs[source->member].effort;
        const double room = fmax(most_useful(draft, finding, source->member) - effort.sweeps, 0);
        allocation->costs[place] +=
            effort_cost(draft_member(draft, source->member),
                        (struct effort){0, source->sweeps, effort.replicas});
        allocation->limits[place] = fmax(allocation->limits[place], 1 + room / source->sweeps);
    }
}

static void grow(struct draft *draft, const struct finding *finding, const struct source *source,
                 double factor)
{
    if (!(factor > 1))
        return;
    if (source->curve)
        couplings_spend(draft, source->curve,
                        draft->request->subject.transitions->items->coupling.value,
                        (factor - 1) * source->sweeps, FOR_THE_FIT);
    else
        draft_extend(draft, source->member,
                     fmin(factor * source->sweeps, most_useful(draft, finding, source->member)),
                     FOR_THE_FIT);
}

static void explain_floor(struct draft *draft, const struct allocation *allocation, double largest)
{
    if (allocation->is_at_limit)
        draft_obstruct(draft, RAISE_KEEP_SERIES);
    else
        draft_obstruct(draft,
                       "corrections to scaling keep the error above about %.2g at these sizes, "
                       "however long they run; add a larger size, such as %.0f",
                       allocation->least_error, 2 * largest);
}

static void pursue_fit(struct draft *draft, const struct finding *finding)
{
    struct projection *projection = allocate(1, sizeof *projection);
    size_t count;
    struct source *sources = list_sources(draft, finding, &count);
    if (projection_create(projection, &draft->request->subject, finding)) {
        struct allocation allocation;
        double largest = 0;
        weigh_sources(draft, finding, sources, count, projection, &allocation);
        allocate_round(projection, draft->request->wanted_error, &allocation);
        for (const struct source *source = sources; source < sources + count; source++) {
            largest = fmax(largest, size_of(draft, source));
            grow(draft, finding, source,
                 allocation.factors[projection_place(projection, size_of(draft, source))]);
        }
        draft->plan->later_cost += allocation.later_cost;
        if (isnan(allocation.later_cost))
            explain_floor(draft, &allocation, largest);
    } else {
        seek_estimate(draft, finding);
    }
    free(sources);
    free(projection);
}

/* In a scan, the jobs far from the transition have no say in what it needs. */
static bool awaits_trust(const struct draft *draft, const struct finding *finding)
{
    const struct subject *subject = &draft->request->subject;
    const bool is_located = !finding->member && !finding->group && subject->transitions->count > 0;
    bool awaits = false;
    size_t count = 0;
    struct source *sources = is_located ? list_sources(draft, finding, &count) : NULL;
    for (size_t i = 0; i < count; i++)
        awaits |= trust_doubt(draft_member(draft, sources[i].member), draft->needs_decay) != NULL;
    free(sources);
    for (size_t i = 0; !is_located && i < draft_member_count(draft); i++)
        awaits |= rests_on(finding, draft_member(draft, i)) &&
                  trust_doubt(draft_member(draft, i), draft->needs_decay);
    return awaits;
}

void precision_pursue(struct draft *draft, const struct finding *finding)
{
    if (awaits_trust(draft, finding))
        draft->plan->later_cost = NAN;
    else if (isnan(finding->estimate.error))
        seek_estimate(draft, finding);
    else if (finding->estimate.error <= draft->request->wanted_error)
        return;
    else if (finding->member)
        pursue_quantity(draft, finding);
    else
        pursue_fit(draft, finding);
}
