#include "engine/analysis/study/limits.h"

#include <stdlib.h>

#include "engine/base/memory.h"

static struct ansatz correction(double delta)
{
    return ansatz_with("correction", CONSTANT_DELTA, delta);
}

static struct rival_fits fit_rivals(const struct group *group, const char *quantity,
                                    const struct ansatz *ansatze, size_t count)
{
    const struct rival_fits rivals = {group_points(group, quantity), count,
                                      allocate(count, sizeof *rivals.fits)};
    for (size_t i = 0; i < count; i++)
        rivals.fits[i] = size_fit_of(ansatze[i], rivals.points, true);
    return rivals;
}

struct limits limits_of(const struct group *group)
{
    const struct system *system = &group->first->system;
    const struct ansatz constants[] = {ansatz_named("constant"), ansatz_named("inverse_log"),
                                       ansatz_named("inverse_log_2l"), correction(0.5),
                                       correction(1)};
    const struct ansatz growths[] = {ansatz_named("power"),
                                     ansatz_with("log_power", CONSTANT_K, 0),
                                     ansatz_named("log"),
                                     ansatz_named("constant"),
                                     ansatz_named("inverse_log"),
                                     correction(0.125),
                                     correction(0.25),
                                     correction(0.5),
                                     correction(1)};
    struct limits limits = {
        .li_sokal = fit_rivals(group, "li_sokal_ratio", growths, LENGTH(growths)),
        .li_sokal_variational =
            fit_rivals(group, "li_sokal_ratio_variational", growths, LENGTH(growths))};
    for (enum field field = 0; field < FIELD_COUNT && can(group->first->abilities, HAS_XI);
         field++) {
        char quantity[OBSERVABLE_NAME_SIZE];
        order_observable((struct order_parameter){field, false}, "xi_over_l", quantity);
        if (system_has_field(system, field))
            limits.xi_over_l[field] = fit_rivals(group, quantity, constants, LENGTH(constants));
    }
    const struct ansatz approach =
        ansatz_with("approach", CONSTANT_LIMIT, exact_of(system).direction);
    if (!isnan(approach.constants[CONSTANT_LIMIT]))
        limits.direction = fit_rivals(group, "specific_heat_direction", &approach, 1);
    return limits;
}

static void release_rivals(struct rival_fits *rivals)
{
    for (size_t i = 0; i < rivals->count; i++)
        size_fit_release(&rivals->fits[i]);
    free(rivals->fits);
    free(rivals->points.items);
}

void limits_release(struct limits *limits)
{
    for (enum field field = 0; field < FIELD_COUNT; field++)
        release_rivals(&limits->xi_over_l[field]);
    release_rivals(&limits->li_sokal);
    release_rivals(&limits->li_sokal_variational);
    release_rivals(&limits->direction);
}
