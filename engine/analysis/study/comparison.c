#include "engine/analysis/study/comparison.h"

#include <stdlib.h>

#include "engine/base/memory.h"

/* NULL unless the model ran under several algorithms. */
static const struct group *reference_of(const struct study *study, const struct group *group)
{
    const struct group *first = NULL;
    bool has_rival = false;
    for (const struct group *other = study->groups; other < study->groups + study->group_count;
         other++) {
        if (!members_share_model(group->first, other->first))
            continue;
        first = first ? first : other;
        has_rival |= other->first->algorithm != group->first->algorithm;
    }
    return has_rival ? first : NULL;
}

static struct estimate tau_at(const struct group *group, uint32_t size)
{
    struct estimate tau = NO_ESTIMATE;
    for (size_t i = 0; i < group->count && isnan(tau.value); i++)
        if (group->members[i]->system.geometry.size == size)
            member_estimate(group->members[i], "tau_int", &tau);
    return tau;
}

static struct estimate ratio_of(struct estimate a, struct estimate b)
{
    const double ratio = a.value / b.value;
    return (struct estimate){ratio, ratio * hypot(a.error / a.value, b.error / b.value)};
}

/* Returns the mean of the ratios. */
static struct estimate fill_rows(const struct group *group, const struct group *reference,
                                 struct comparison_row *rows)
{
    double weights = 0, sum = 0;
    for (size_t i = 0; i < group->count; i++) {
        const struct member *member = group->members[i];
        struct estimate tau;
        member_estimate(member, "tau_int", &tau);
        /* An independent sample takes 2 tau_int sweeps, by (4.7c). */
        const double cost = 2 * member->seconds_per_sweep / member->results->summary.time_unit;
        const struct estimate ratio =
            group == reference ? NO_ESTIMATE
                               : ratio_of(tau, tau_at(reference, member->system.geometry.size));
        rows[i] = (struct comparison_row){tau, ratio, {cost * tau.value, cost * tau.error}};
        if (ratio.error > 0 && member_counts(member)) {
            const double weight = pow(ratio.value / ratio.error, 2);
            weights += weight;
            sum += weight * log(ratio.value);
        }
    }
    return (struct estimate){exp(sum / weights), exp(sum / weights) / sqrt(weights)};
}

struct comparisons comparisons_of(const struct study *study)
{
    struct comparisons all = {0};
    for (const struct group *group = study->groups; group < study->groups + study->group_count;
         group++) {
        struct comparison one = {group, .reference = reference_of(study, group)};
        if (!one.reference)
            continue;
        one.rows = allocate(group->count, sizeof *one.rows);
        one.mean_ratio = fill_rows(group, one.reference, one.rows);
        all.items = reallocate(all.items, all.count + 1, sizeof one);
        all.items[all.count++] = one;
    }
    return all;
}

void comparisons_release(struct comparisons *comparisons)
{
    for (size_t i = 0; i < comparisons->count; i++)
        free(comparisons->items[i].rows);
    free(comparisons->items);
}
