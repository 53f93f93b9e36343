#include "schema/report/study_table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/measure/observable.h"

/* Jobs on graphs have no size to scale with, and each stands alone. */
static bool belongs(const struct study_group *group, const struct job_spec *spec)
{
    return spec->system.lattice && spec->system.lattice == group->spec->system.lattice &&
           spec->algorithm == group->spec->algorithm &&
           model_spec_equal(&spec->model, &group->spec->model);
}

void study_table_build(const struct study_member *members, size_t count, struct study_table *out)
{
    *out = (struct study_table){.groups = allocate(count, sizeof *out->groups)};
    for (const struct study_member *member = members; member < members + count; member++) {
        struct study_group *group = out->groups;
        while (group < out->groups + out->count && !belongs(group, &member->spec))
            group++;
        if (group == out->groups + out->count)
            out->groups[out->count++].spec = &member->spec;
        group->members =
            reallocate(group->members, group->count + 1, sizeof(struct study_member *));
        size_t place = group->count++;
        for (; place > 0 && group->members[place - 1]->spec.system.size > member->spec.system.size;
             place--)
            group->members[place] = group->members[place - 1];
        group->members[place] = member;
    }
}

void study_table_release(struct study_table *table)
{
    for (size_t i = 0; i < table->count; i++)
        free(table->groups[i].members);
    free(table->groups);
}

void report_group(cJSON *parent, const struct study_group *group)
{
    const struct lattice *lattice = group->spec->system.lattice;
    json_put(parent, "model", model_spec_json(&group->spec->model));
    json_put_string(parent, "lattice", lattice ? lattice->name : NULL);
    json_put_string(parent, "algorithm", group->spec->algorithm->name);
}

static const char *after(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

bool member_estimate(const struct study_member *member, const char *quantity, struct estimate *out)
{
    const cJSON *observables = json_get(member->results, "observables");
    const cJSON *found = json_get(observables, quantity);
    double scale = 1;
    const char *rest;
    if ((rest = after(quantity, "tau_int."))) {
        found = json_get(json_get(observables, rest), "tau_int");
    } else if ((rest = after(quantity, "xi_over_l_"))) {
        char name[OBSERVABLE_NAME_SIZE];
        snprintf(name, sizeof name, "xi_%s", rest);
        found = json_get(observables, name);
        scale = member->spec.system.size;
    } else if (after(quantity, "tau_")) {
        found = json_get(json_get(member->results, "dynamics"), quantity);
    }
    struct estimate estimate = estimate_in(found);
    *out = (struct estimate){estimate.value / scale, estimate.error / scale};
    return found != NULL;
}

struct fit_point *group_points(const struct study_group *group, const char *quantity, size_t *count)
{
    struct fit_point *points = allocate(group->count, sizeof *points);
    *count = 0;
    for (size_t i = 0; i < group->count && group->spec->system.lattice; i++) {
        struct estimate estimate;
        if (member_estimate(group->members[i], quantity, &estimate) && estimate.error > 0)
            points[(*count)++] = (struct fit_point){group->members[i]->spec.system.size,
                                                    estimate.value, estimate.error};
    }
    return points;
}

void report_group_fits(cJSON *parent, const struct study_group *group, const char *quantity,
                       const struct ansatz *ansatz)
{
    size_t count;
    struct fit_point *points = group_points(group, quantity, &count);
    struct error reported;
    json_put_string(parent, "observable", quantity);
    report_points(parent, points, count);
    report_fits(parent, ansatz, points, count, &reported);
    free(points);
}
