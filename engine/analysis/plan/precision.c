#include "engine/analysis/plan/precision.h"

#include <stdio.h>
#include <stdlib.h>

#include "engine/analysis/plan/allocation.h"
#include "engine/analysis/plan/couplings.h"
#include "engine/analysis/plan/sizes.h"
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
    else if (needs_series && job->kept_data < job->most_sweeps * job->effort.replicas)
        draft_obstruct(draft,
                       "it needs more than the %.0f sweeps that a job's stored series can hold; "
                       "submit it with a larger keep_series",
                       job->kept_data);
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

/* The variance of a first run at the largest size, over that of all its data. */
static double noise_of_first_run(const struct draft *draft, const struct source *sources,
                                 size_t count)
{
    const uint32_t largest = draft_largest_size(draft);
    for (const struct source *source = sources; source < sources + count; source++)
        if (size_of(draft, source) == largest)
            return source->data /
                   effort_data(trust_first_effort(draft, source->member, largest, true));
    return NAN;
}

static void add_to_price(const struct draft *draft, const struct source *source, uint32_t size,
                         struct price *price)
{
    const size_t member = source->member;
    const struct member *like = draft_member(draft, member);
    const bool is_new = size > size_of(draft, source);
    const double data = is_new ? effort_data(trust_first_effort(draft, member, size, true))
                               : source->data,
                 used = is_new ? data : effort_data(draft->request->jobs[member].effort);
    price->data += data;
    price->cost += growth_cost(draft, member, data) * member_sweep_cost(like, size) /
                   member_sweep_cost(like, 0);
    price->limit =
        fmax(price->limit, 1 + fmax(draft_most_data(draft, member, true) - used, 0) / data);
}

static void list_prices(const struct draft *draft, const struct source *sources, size_t count,
                        const struct projection *projection, struct price *prices)
{
    const uint32_t largest = draft_largest_size(draft);
    for (const struct source *source = sources; source < sources + count; source++) {
        const uint32_t size = (uint32_t)size_of(draft, source);
        add_to_price(draft, source, size, &prices[projection_place(projection, size)]);
        for (size_t i = projection->present_count; size == largest && i < projection->size_count;
             i++)
            add_to_price(draft, source, (uint32_t)projection->sizes[i], &prices[i]);
    }
    for (size_t i = projection->present_count; i < projection->size_count; i++)
        prices[i].overhead =
            fmax(sizes_first_cost(draft, (uint32_t)projection->sizes[i]) - prices[i].cost, 0);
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

enum { ADVICE_SIZE = 200 };

static void advise_sizes(const struct draft *draft, char out[ADVICE_SIZE])
{
    const struct plan_request *request = draft->request;
    if (sizes_are_open(draft))
        snprintf(out, ADVICE_SIZE, "sizes end at L = %u, %s", request->max_size,
                 request->size_limit);
    else
        snprintf(out, ADVICE_SIZE, "add a larger size, such as %u, or set the target's adds_sizes",
                 2 * draft_largest_size(draft));
}

static void explain_floor(struct draft *draft, const struct goal *goal,
                          const struct allocation *allocation, const struct source *largest)
{
    char advice[ADVICE_SIZE];
    advise_sizes(draft, advice);
    if (allocation->is_at_limit)
        explain_limit(draft, largest->member, true);
    else if (goal->doubt && goal->is_unsettled && !goal->is_beyond_sizes && sizes_are_open(draft))
        draft_obstruct(draft, "%s. But %s", goal->doubt->message, advice);
    else if (goal->doubt && doubt_is_grave(goal->doubt))
        draft_obstruct(draft, "%s", goal->doubt->message);
    else if (isnan(goal->estimate.error))
        draft_obstruct(draft,
                       "corrections to scaling keep the exponent that it follows from too "
                       "uncertain at these sizes; %s",
                       advice);
    else
        draft_obstruct(draft,
                       "corrections to scaling keep the error above about %.2g at these sizes, "
                       "however long they run; %s",
                       allocation->least_error * error_scale(draft, goal), advice);
}

/* Adds the first of these sizes, and more while the round stays moderate. Their first runs correct
 * the forecast, so nothing else grows meanwhile. Returns their cost, which is 0 without any. */
static double add_sizes(struct draft *draft, const struct projection *projection,
                        const struct price *prices, size_t count)
{
    double cost = 0;
    for (size_t i = projection->present_count; i < projection->present_count + count; i++) {
        const double more = cost + prices[i].overhead + prices[i].cost;
        if ((cost > 0 && more > MOST_COST_GROWTH * draft_cost_so_far(draft)) ||
            !sizes_add(draft, (uint32_t)projection->sizes[i],
                       "that is the cheapest way to the target"))
            break;
        cost = more;
    }
    return cost;
}

static void share_out(struct draft *draft, const struct goal *goal, const struct source *sources,
                      size_t count, const struct projection *projection, double wanted_error)
{
    struct price prices[MAX_SCALING_POINTS] = {0};
    list_prices(draft, sources, count, projection, prices);
    const struct allocation allocation =
        allocate_round(projection, prices, wanted_error / error_scale(draft, goal));
    const double added = add_sizes(draft, projection, prices, allocation.new_sizes);
    const double later = allocation.whole_cost - (added > 0 ? added : allocation.round_cost);
    draft->plan->later_cost += later < 0 ? 0 : later;
    if (added > 0)
        return;
    const struct source *largest = sources;
    for (const struct source *source = sources; source < sources + count; source++) {
        largest = size_of(draft, source) > size_of(draft, largest) ? source : largest;
        grow(draft, goal, source,
             allocation.factors[projection_place(projection, size_of(draft, source))]);
    }
    if (allocation.is_out_of_reach && !(goal->estimate.error <= draft->request->wanted_error))
        explain_floor(draft, goal, &allocation, largest);
}

static void pursue_fit(struct draft *draft, const struct goal *goal, double wanted_error)
{
    struct projection *projection = allocate(1, sizeof *projection);
    size_t count;
    struct source *sources = list_sources(draft, goal, &count);
    uint32_t ahead[MAX_SIZES_AHEAD];
    struct prospect prospect = {.sizes = ahead, .noise = noise_of_first_run(draft, sources, count)};
    prospect.count = prospect.noise > 0 ? sizes_ahead(draft, ahead) : 0;
    if (projection_create(projection, draft->request->answer, goal, prospect))
        share_out(draft, goal, sources, count, projection, wanted_error);
    else
        seek_estimate(draft, goal);
    free(sources);
    free(projection);
}

/* Nothing forecasts the size at which a crossover ends. Returns whether the round has a new one. */
static bool outgrow_crossover(struct draft *draft, const struct goal *goal)
{
    uint32_t ahead[MAX_SIZES_AHEAD];
    if (!goal->is_unsettled || goal->is_beyond_sizes || sizes_ahead(draft, ahead) == 0)
        return false;
    draft->plan->later_cost = NAN;
    return sizes_add(draft, *ahead, "the sizes so far do not show the limit");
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
    else if (outgrow_crossover(draft, goal) || goal->estimate.error <= wanted_error)
        return;
    else if (goal->member)
        pursue_quantity(draft, goal);
    else
        pursue_fit(draft, goal, wanted_error);
}
