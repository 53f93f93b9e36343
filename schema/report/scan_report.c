#include "schema/report/scan_report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/analysis/crossing.h"
#include "engine/base/memory.h"
#include "engine/measure/observable.h"

struct stop {
    double coupling;
    const struct study_member *member;
};

/* The jobs of one algorithm and size, by rising coupling. */
struct curve {
    const struct stop *stops;
    size_t count;
};

static const struct job_spec *spec_of(const struct stop *stop)
{
    return &stop->member->spec;
}

static int curve_order(const struct stop *a, const struct stop *b)
{
    int algorithm = strcmp(spec_of(a)->algorithm->name, spec_of(b)->algorithm->name);
    return algorithm ? algorithm : (int)spec_of(a)->system.size - (int)spec_of(b)->system.size;
}

static int stop_order(const void *left, const void *right)
{
    const struct stop *a = left, *b = right;
    return curve_order(a, b) ? curve_order(a, b)
                             : (a->coupling > b->coupling) - (a->coupling < b->coupling);
}

static void report_curve(cJSON *curves, struct curve curve)
{
    const struct job_spec *spec = spec_of(curve.stops);
    cJSON *json = json_put_object(curves, NULL);
    json_put_string(json, "algorithm", spec->algorithm->name);
    json_put_number(json, "size", spec->system.lattice ? (double)spec->system.size : NAN);
    cJSON *observables = json_put_object(json, "observables");
    for (const struct stop *stop = curve.stops; stop < curve.stops + curve.count; stop++) {
        const cJSON *all = json_get(stop->member->results, "observables"), *observable;
        cJSON_ArrayForEach(observable, all) {
            cJSON *points = cJSON_GetObjectItemCaseSensitive(observables, observable->string);
            points = points ? points : json_put_array(observables, observable->string);
            json_put_number(json_put_estimate(points, NULL, estimate_in(observable)), "coupling",
                            stop->coupling);
        }
    }
}

static struct estimate cross(struct curve small, struct curve large, const char *quantity)
{
    double *x = allocate(small.count, sizeof *x);
    struct estimate *difference = allocate(small.count, sizeof *difference), a, b;
    size_t count = 0;
    for (size_t i = 0, j = 0; i < small.count && j < large.count;) {
        const struct stop *left = &small.stops[i], *right = &large.stops[j];
        i += left->coupling <= right->coupling;
        j += left->coupling >= right->coupling;
        if (left->coupling == right->coupling && (count == 0 || x[count - 1] < left->coupling) &&
            member_estimate(left->member, quantity, &a) &&
            member_estimate(right->member, quantity, &b) && a.error > 0 && b.error > 0) {
            x[count] = left->coupling;
            difference[count++] = (struct estimate){b.value - a.value, hypot(a.error, b.error)};
        }
    }
    struct estimate crossing = crossing_find(x, difference, count);
    free(difference);
    free(x);
    return crossing;
}

static void report_crossings(cJSON *crossings, const struct scan_spec *scan, struct curve small,
                             struct curve large)
{
    static const char *const quantities[] = {"xi_over_l", "binder", "staggered_binder"};
    const double from = scan_coupling_of(scan, &scan->from), to = scan_coupling_of(scan, &scan->to);
    for (size_t i = 0; i < LENGTH(quantities) * FIELD_COUNT; i++) {
        char name[OBSERVABLE_NAME_SIZE];
        snprintf(name, sizeof name, "%s_%s", quantities[i / FIELD_COUNT],
                 field_names[i % FIELD_COUNT]);
        struct estimate crossing = cross(small, large, name);
        if (isnan(crossing.value))
            continue;
        cJSON *json = json_put_estimate(crossings, NULL, crossing);
        json_put_string(json, "observable", name);
        json_put_string(json, "algorithm", spec_of(small.stops)->algorithm->name);
        cJSON *sizes = json_put_array(json, "sizes");
        json_put_count(sizes, NULL, spec_of(small.stops)->system.size);
        json_put_count(sizes, NULL, spec_of(large.stops)->system.size);
        struct model_spec model = scan_model_at(scan, (crossing.value - from) / (to - from));
        json_put(json, "model", model_spec_json(&model));
    }
}

static const cJSON *best_crossing(const cJSON *crossings)
{
    const cJSON *best = NULL, *crossing;
    double best_size = 0;
    cJSON_ArrayForEach(crossing, crossings) {
        double size = json_get(crossing, "sizes")->child->valuedouble;
        if (size > best_size ||
            (size == best_size && estimate_in(crossing).error < estimate_in(best).error)) {
            best = crossing;
            best_size = size;
        }
    }
    return best;
}

void report_scan(cJSON *parent, const struct scan_spec *scan, const struct study_table *table,
                 struct warnings *warnings)
{
    size_t count = 0;
    struct stop *stops = allocate(0, sizeof *stops);
    for (const struct study_group *group = table->groups; group < table->groups + table->count;
         group++) {
        stops = reallocate(stops, count + group->count, sizeof *stops);
        for (size_t i = 0; i < group->count; i++)
            stops[count++] =
                (struct stop){scan_coupling_of(scan, &group->spec->model), group->members[i]};
    }
    qsort(stops, count, sizeof *stops, stop_order);

    cJSON *json = json_put_object(parent, "scan");
    json_put_string(json, "coupling", scan_coupling_name(scan));
    json_put_copy(json, "critical_point", NULL);
    cJSON *crossings = json_put_array(json, "crossings"), *curves = json_put_array(json, "curves");
    struct curve previous = {0};
    for (size_t first = 0; first < count; first += previous.count) {
        struct curve curve = {stops + first, 1};
        while (first + curve.count < count &&
               curve_order(curve.stops, curve.stops + curve.count) == 0)
            curve.count++;
        report_curve(curves, curve);
        if (previous.count > 0 &&
            spec_of(previous.stops)->algorithm == spec_of(curve.stops)->algorithm)
            report_crossings(crossings, scan, previous, curve);
        previous = curve;
    }
    json_put_copy(json, "critical_point", best_crossing(crossings));
    if (!crossings->child)
        warning_add(warnings, WARNING_NO_CROSSING,
                    "no curves of successive sizes cross clearly; a crossing needs two sizes, and "
                    "their difference three sigma from zero on each side of it");
    free(stops);
}
