#include "engine/analysis/plan/precision.h"

#include <stdlib.h>

#include "engine/analysis/plan/allocation.h"
#include "engine/analysis/plan/couplings.h"
#include "engine/analysis/plan/trust.h"
#include "engine/base/memory.h"

/* In the length; see LEAST_LAST_STEP. An estimated variance scatters by a tenth or more. */
#define LENGTH_MARGIN 1.3

/* Chance alone draws some warnings about a fit, and more data then clear them. So such a fit goes
 * on to this share of the error before its warning is believed. */
#define SECOND_OPINION 0.7

#define FOR_THE_FIT "the error falls fastest with more data here"

static bool rests_on(const struct goal *goal, const struct member *member)
{
    if (goal->member)
        return member == goal->member;
    for (size_t i = 0; goal->group && i < goal->group->count; i++)
        if (goal->group->members[i] == member)
            return member_counts_for_target(member);
    return !goal->group && !member->is_dropped;
}

static void explain_limit(struct draft *draft, size_t member, bool needs_series)
{
    const struct planned_job *job = &draft->request->jobs[member];
    if (job->effort.sweeps >= job->most_sweeps)
        draft_obstruct(draft, "a job that it needs cannot be extended");
    else if (grows_by_samples(job))
        draft_obstruct(draft, "it needs more samples than %s", job->sample_limit);
    else if (needs_series && job->kept_sweeps < job->most_sweeps)
        draft_obstruct(draft, "the stored series is full, and further sweeps would not count; "
                              "submit it with a larger keep_series");
    else
        draft_obstruct(draft, "it needs more sweeps than a job can have; ask for a larger error");
}

static void seek_estimate(struct draft *draft, const struct goal *goal)
{
    bool grows = false;
    for (size_t i = 0; i < draft_member_count(draft); i++)
        if (rests_on(goal, draft_member(draft, i)))
            grows |= trust_seek(draft, i, goal->needs_series, "there is no estimate yet");
    const struct answer *answer = draft->request->answer;
    if (grows && !goal->member && answer->is_scan && answer->transitions.count == 0)
        couplings_search(draft);
    draft->plan->later_cost = NAN;
    if (!grows)
        draft_obstruct(draft, "%s",
                       goal->doubt ? goal->doubt->message : "longer runs did not give it one");
}

/* The cost of this much more effort_data. A new sample needs a thermalization too. */
static double growth_cost(const struct draft *draft, size_t member, double data)
{
    const struct planned_job *job = &draft->request->jobs[member];
    struct effort effort = job->effort;
    effort.thermalization = grows_by_samples(job) ? effort.thermalization : 0;
    return effort_cost(draft_member(draft, member), effort) * data / effort_data(effort);
}

static void pursue_quantity(struct draft *draft, const struct goal *goal)
{
    const size_t index = draft_index_of(draft, goal->member);
    const struct effort effort = draft->request->jobs[index].effort;
    const double whole =
        LENGTH_MARGIN * pow(goal->estimate.error / draft->request->wanted_error, 2);
    const double growth = whole <= MOST_GROWTH ? whole : fmin(whole / LEAST_LAST_STEP, MOST_GROWTH);
    const double data = effort_data(effort);
    draft_grow(draft, index, growth * data, goal->needs_series, "its error is too large");
    draft->plan->later_cost += (whole - growth) * growth_cost(draft, index, data);
    if (whole / LENGTH_MARGIN * data > draft_most_data(draft, index, goal->needs_series))
        explain_limit(draft, index, goal->needs_series);
}

/* A job, or in a scan a curve at the transition, whose data at one size can be multiplied. */
struct source {
    size_t member;
    const struct curve *curve; /* NULL unless it is a scan */
    double data;
};

static struct source *list_sources(const struct draft *draft, const struct goal *goal,
                                   size_t *count)
{
    const struct answer *answer = draft->request->answer;
    struct source *sources = allocate(draft_member_count(draft), sizeof *sources);
    *count = 0;
    for (size_t i = 0; goal->group && i < draft_member_count(draft); i++)
        if (rests_on(goal, draft_member(draft, i)))
            sources[(*count)++] =
                (struct source){i, NULL, effort_data(draft->request->jobs[i].effort)};
    for (size_t i = 0; goal->transition && i < answer->curves.count; i++) {
        const struct curve *curve = &answer->curves.items[i];
        const struct coverage cover =
            couplings_cover(draft, curve, goal->transition->coupling.value);
        if (curve->job_count > 0)
            sources[(*count)++] = (struct source){cover.nearest, curve, cover.data};
    }
    return sources;
}

static double size_of(const struct draft *draft, const struct source *source)
{
    return draft_member(draft, source->member)->system.geometry.size;
}

static void weigh_sources(const struct draft *draft, const struct source *sources, size_t count,
                          const struct projection *projection, struct allocation *allocation)
{
    *allocation = (struct allocation){0};
    for (const struct source *source = sources; source < sources + count; source++) {
        const size_t place = projection_place(projection, size_of(draft, source));
        const double room = draft_most_data(draft, source->member, true) -
                            effort_data(draft->request->jobs[source->member].effort);
        allocation->costs[place] += growth_cost(draft, source->member, source->data);
        allocation->limits[place] =
            fmax(allocation->limits[place], 1 + fmax(room, 0) / source->data);
    }
}

static void grow(struct draft *draft, const struct goal *goal, const struct source *source,
                 double factor)
{
    if (factor > 1 && source->curve)
        couplings_spend(draft, source->curve, goal->transition->coupling.value,
                        (factor - 1) * source->data, FOR_THE_FIT);
    else if (factor > 1)
        draft_grow(draft, source->member, factor * source->data, true, FOR_THE_FIT);
}

/* The error of the estimate over that of what is fitted. A derived exponent may have no error until
 * its source is more precise, and each round then aims at half of that one's. */
static double error_scale(const struct draft *draft, const struct goal *goal)
{
    return (isnan(goal->estimate.error) ? 2 * draft->request->wanted_error : goal->estimate.error) /
           goal->fitted.error;
}

static void explain_floor(struct draft *draft, const struct goal *goal,
                          const struct allocation *allocation, const struct source *largest)
{
    if (allocation->is_at_limit)
        explain_limit(draft, largest->member, true);
    else if (goal->doubt && doubt_is_grave(goal->doubt))
        draft_obstruct(draft, "%s", goal->doubt->message);
    else if (isnan(goal->estimate.error))
        draft_obstruct(draft,
                       "corrections to scaling keep the exponent that it follows from too "
                       "uncertain at these sizes; add a larger size, such as %.0f",
                       2 * size_of(draft, largest));
    else
        draft_obstruct(draft,
                       "corrections to scaling keep the error above about %.2g at these sizes, "
                       "however long they run; add a larger size, such as %.0f",
                       allocation->least_error * error_scale(draft, goal),
                       2 * size_of(draft, largest));
}

static void pursue_fit(struct draft *draft, const struct goal *goal, double wanted_error)
{
    struct projection *projection = allocate(1, sizeof *projection);
    size_t count;
    struct source *sources = list_sources(draft, goal, &count);
    if (projection_create(projection, draft->request->answer, goal)) {
        struct allocation allocation;
        const struct source *largest = sources;
        weigh_sources(draft, sources, count, projection, &allocation);
        allocate_round(projection, wanted_error / error_scale(draft, goal), &allocation);
        for (const struct source *source = sources; source < sources + count; source++) {
            largest = size_of(draft, source) > size_of(draft, largest) ? source : largest;
            grow(draft, goal, source,
                 allocation.factors[projection_place(projection, size_of(draft, source))]);
        }
        draft->plan->later_cost += allocation.later_cost;
        if (allocation.is_out_of_reach && !(goal->estimate.error <= draft->request->wanted_error))
            explain_floor(draft, goal, &allocation, largest);
    } else {
        seek_estimate(draft, goal);
    }
    free(sources);
    free(projection);
}

/* In a scan, the jobs far from the transition have no say in what it needs. */
static bool awaits_trust(const struct draft *draft, const struct goal *goal)
{
    bool awaits = false;
    size_t count = 0;
    struct source *sources = goal->transition ? list_sources(draft, goal, &count) : NULL;
    for (size_t i = 0; i < count; i++)
        awaits |= trust_doubt(draft_member(draft, sources[i].member), draft->needs_decay) != NULL;
    free(sources);
    for (size_t i = 0; !goal->transition && i < draft_member_count(draft); i++)
        awaits |= rests_on(goal, draft_member(draft, i)) &&
                  trust_doubt(draft_member(draft, i), draft->needs_decay);
    return awaits;
}

void precision_pursue(struct draft *draft, const struct goal *goal)
{
    const bool may_clear = !goal->member && goal->doubt && goal->doubt->kind == DOUBT_CHANCE;
    const double wanted_error = draft->request->wanted_error * (may_clear ? SECOND_OPINION : 1);
    if (awaits_trust(draft, goal))
        draft->plan->later_cost = NAN;
    else if (isnan(goal->fitted.error))
        seek_estimate(draft, goal);
    else if (goal->estimate.error <= wanted_error)
        return;
    else if (goal->member)
        pursue_quantity(draft, goal);
    else
        pursue_fit(draft, goal, wanted_error);
}
