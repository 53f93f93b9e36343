#include "engine/analysis/study/scaling/size_fit.h"

#include <stdlib.h>

#include "engine/base/memory.h"

struct point_list effective_exponents_of(struct point_list points)
{
    struct point_list slopes = {.items = allocate(points.count, sizeof *slopes.items)};
    slopes.count = effective_exponents(points.items, points.count, slopes.items);
    return slopes;
}

struct size_fit size_fit_of(struct ansatz ansatz, struct point_list points, bool extrapolates)
{
    struct size_fit fit = {ansatz, points, .asymptotic = NO_EXTRAPOLATION};
    fit_with_doubts(&ansatz, points.items, points.count, &fit.set, &fit.doubts);
    fit.is_extrapolated = extrapolates && ansatz.form == ansatz_named("power").form;
    if (fit.is_extrapolated) {
        const struct asymptotic power =
            asymptotic_of_points(points.items, points.count, &fit.doubts);
        fit.asymptotic = extrapolation_of(&power);
        fit.effective = effective_exponents_of(points);
    }
    return fit;
}

void size_fit_release(struct size_fit *fit)
{
    free(fit->set.fits);
    free(fit->effective.items);
    doubts_release(&fit->doubts);
}
