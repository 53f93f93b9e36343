#include "engine/analysis/study/scaling/crossover.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "engine/base/memory.h"

#define SWAYS 3 /* errors of the fit without that size */

void warn_of_crossover(struct doubts *doubts, struct doubt doubt, double size, const char *format,
                       ...)
{
    char reason[DOUBT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    doubt.code = WARNING_CROSSOVER;
    doubt_raise(doubts, doubt,
                "%s. These sizes do not show the limit, which may lie far outside the error; add "
                "larger ones, such as %g and %g",
                reason, 2 * size, 4 * size);
}

static struct estimate power_of(const struct scaling_data *data)
{
    struct corrected_fit *fit = allocate(1, sizeof *fit);
    corrections_fit(data, fit);
    const struct estimate power =
        fit->count > 0 ? mixture_estimate(fit->hypotheses, fit->count) : NO_ESTIMATE;
    free(fit);
    return power;
}

double size_that_sways(const struct scaling_data *data)
{
    double ends[2] = {INFINITY, scaling_data_largest(data)};
    for (size_t i = 0; i < data->count; i++)
        ends[0] = fmin(ends[0], data->points[i].size);
    const double whole = data->count > 2 ? power_of(data).value : NAN;
    for (size_t end = 0; end < 2 && !isnan(whole); end++) {
        struct scaling_data rest = *data;
        bool has_inner_size = false;
        rest.count = 0;
        for (const struct scaling_point *point = data->points; point < data->points + data->count;
             point++) {
            has_inner_size |= point->size > ends[0] && point->size < ends[1];
            if (point->size != ends[end])
                rest.points[rest.count++] = *point;
        }
        const struct estimate without = has_inner_size ? power_of(&rest) : NO_ESTIMATE;
        if (fabs(without.value - whole) > SWAYS * without.error)
            return ends[end];
    }
    return NAN;
}
