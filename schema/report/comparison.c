#include "schema/report/comparison.h"

#include <string.h>

static bool same_system(const struct job_spec *a, const struct job_spec *b)
{
    return a->system.lattice == b->system.lattice && model_spec_equal(&a->model, &b->model) &&
           (a->system.lattice || strcmp(a->graph_text, b->graph_text) == 0);
}

static struct estimate tau_at(const struct study_group *group, uint32_t size)
{
    struct estimate tau = NO_ESTIMATE;
    for (size_t i = 0; i < group->count && isnan(tau.value); i++)
        if (group->members[i]->spec.system.size == size)
            member_estimate(group->members[i], "tau_int", &tau);
    return tau;
}

static struct estimate ratio_of(struct estimate a, struct estimate b)
{
    double ratio = a.value / b.value;
    return (struct estimate){ratio, ratio * hypot(a.error / a.value, b.error / b.value)};
}

static void report_algorithm(cJSON *list, const struct study_group *group,
                             const struct study_group *reference)
{
    cJSON *json = json_put_object(list, NULL);
    report_group(json, group);
    json_put_string(json, "reference", reference->spec->algorithm->name);
    cJSON *rows = json_put_array(json, "table");
    double weights = 0, sum = 0;
    for (size_t i = 0; i < group->count; i++) {
        const struct study_member *member = group->members[i];
        const uint32_t size = member->spec.system.size;
        struct estimate tau;
        member_estimate(member, "tau_int", &tau);
        /* By (4.7c), an independent sample takes 2 tau_int sweeps. */
        double cost = 2 * member->seconds_per_sweep /
                      json_get_number(json_get(member->results, "dynamics"), "time_unit");
        struct estimate ratio =
            group == reference ? NO_ESTIMATE : ratio_of(tau, tau_at(reference, size));
        cJSON *row = json_put_object(rows, NULL);
        json_put_number(row, "size", size ? (double)size : NAN);
        json_put_estimate(row, "tau_int", tau);
        json_put_estimate(row, "tau_int_ratio", ratio);
        json_put_estimate(row, "cpu_seconds_per_sample",
                          (struct estimate){cost * tau.value, cost * tau.error});
        if (ratio.error > 0) {
            double weight = pow(ratio.value / ratio.error, 2);
            weights += weight;
            sum += weight * log(ratio.value);
        }
    }
    json_put_estimate(json, "tau_int_ratio",
                      (struct estimate){exp(sum / weights), exp(sum / weights) / sqrt(weights)});
}

void report_comparison(cJSON *parent, const struct study_table *table)
{
    const struct study_group *end = table->groups + table->count;
    cJSON *list = NULL;
    bool several = false;
    for (const struct study_group *group = table->groups; group < end; group++)
        several |= group->spec->algorithm != table->groups->spec->algorithm;
    for (const struct study_group *group = table->groups; several && group < end; group++) {
        const struct study_group *reference = NULL;
        bool has_rival = false;
        for (const struct study_group *other = table->groups; other < end; other++) {
            if (!same_system(group->spec, other->spec))
                continue;
            reference = reference ? reference : other;
            has_rival |= other->spec->algorithm != group->spec->algorithm;
        }
        if (!has_rival)
            continue;
        list = list ? list : json_put_array(parent, "algorithm_comparison");
        report_algorithm(list, group, reference);
    }
}
