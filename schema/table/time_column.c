#include "schema/table/time_column.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "engine/base/memory.h"

/* A column with any other name is time only if it rises evenly over at least this many rows. */
#define MIN_STEPS 8
#define STEP_ROUNDING 0.02

/* Times that are printed with few digits have steps that seem to differ: 0.3, 0.7, 1.0. */
#define UNEVEN_STEP 0.4
#define UNEVEN_SHARE 0.01

static const char *const sure_names[] = {
    "step", "steps", "timestep", "time", "sweep", "sweeps", "mcs", "iter", "iteration", NULL,
};
/* These also name observables, such as the temperature. */
static const char *const faint_names[] = {
    "t", "i", "n", "index", "idx", "frame", "sample", "cycle", "unnamed", NULL,
};

static bool has_name(const struct frame_column *column, const char *const *names)
{
    struct span name = span_of(column->name);
    return span_is_one_of(span_trim(span_take_token(&name, "([/:")), names);
}

bool time_column_is_likely(const struct frame *frame, const struct frame_column *column)
{
    return column == frame->columns || has_name(column, sure_names) ||
           has_name(column, faint_names);
}

/* The median of the first rises, or 0 if there is none. */
static double typical_step(const struct frame_column *column)
{
    double rises[101];
    size_t count = 0;
    for (size_t i = 1; i < column->length && count < LENGTH(rises); i++)
        if (column->values[i] > column->values[i - 1])
            rises[count++] = column->values[i] - column->values[i - 1];
    return count > 0 ? gsl_stats_select(rises, 1, count, count / 2) : 0;
}

struct uneven_steps time_column_uneven_steps(const struct frame_column *column)
{
    struct uneven_steps out = {.usual = typical_step(column)};
    const double *values = column->values;
    for (size_t replica = 0; replica < column->replica_count; replica++) {
        for (size_t i = 1; i < column->replica_lengths[replica]; i++, out.total++) {
            const double step = values[i] - values[i - 1];
            if (step > 0 && fabs(step - out.usual) > UNEVEN_STEP * out.usual && out.count++ == 0) {
                out.first_from = values[i - 1];
                out.first_to = values[i];
            }
        }
        values += column->replica_lengths[replica];
    }
    out.matter =
        out.count > column->replica_count && (double)out.count > UNEVEN_SHARE * (double)out.total;
    return out;
}

bool time_column_is(const struct frame *frame, const struct frame_column *column)
{
    const double step = typical_step(column), *values = column->values;
    size_t steps = 0, rising = 0, even = 0;
    for (size_t replica = 0; replica < column->replica_count; replica++) {
        for (size_t i = 1; i < column->replica_lengths[replica]; i++, steps++) {
            rising += values[i] > values[i - 1];
            even += fabs(values[i] - values[i - 1] - step) < STEP_ROUNDING * step;
        }
        values += column->replica_lengths[replica];
    }
    const bool is_sure = has_name(column, sure_names);
    if (is_sure && even > 0 && (double)even >= 0.4 * (double)steps)
        return true;
    const bool is_axis = frame->has_axis && column == frame->columns;
    if (is_sure || is_axis || frame_is_row_index(frame, column) || has_name(column, faint_names))
        return rising > 0 && (double)rising >= 0.9 * (double)steps;
    return steps >= MIN_STEPS && (double)even >= 0.9 * (double)steps;
}
