#include "engine/analysis/study/scaling/size_table.h"

#include <stdlib.h>

#include "engine/base/memory.h"

/* The logarithm of a value that is less certain than this is far from Gaussian. */
#define LARGEST_RELATIVE_ERROR 0.25

/* For the field that leads a transition of a clean model, on planar lattices and then on cubic
 * ones. They were chosen on random scans with exact answers; see docs/calibration.md. */
static const struct amplitude_prior of_moments[] = {{0.05, 2, {0.1, 1}, 0.25, 0.025, 0.09},
                                                    {0.15, 2, {0.1, 1}, 0.3, 0.03, 0.1}},
                                    of_derivatives[] = {{0.02, 2, {0.045, 0.6}, 0.02, 0.028, 0.03},
                                                        {0.06, 2, {0.06, 0.6}, 0.1, 0.032, 0.03}};

/* The first quantity must be there, and each other joins it if every size has it.
 *
 * xi / L tends to a constant, and fluctuates almost in step with chi and |M|, so fitting it along
 * with them takes most of their noise away. The three derivatives all grow as L^(1/nu), each with
 * corrections of its own, which are a few times as large as those of chi. */
static const struct recipe {
    const char *quantities[MAX_SERIES + 1];
    bool share_power; /* if not, the others are divided by L and tend to constants */
    double unit;      /* see struct scaling_series */
    const struct amplitude_prior *priors;

    /* An open boundary acts as if the side were about one spacing longer. That adds a term in 1 / L
     * with about this amplitude for each open axis, and as much again for the power. */
    double surface;

    const char *method;
} recipes[] = {
    [JOINT_CHI] =
        {{"chi", "xi"}, false, 1, of_moments, 0.5, "chi, fitted with xi/L where there is one"},
    [JOINT_MAGNETIZATION] = {{"abs_magnetization", "xi"},
                             false,
                             1,
                             of_moments,
                             0.3,
                             "|M|, fitted with xi/L where there is one"},
    [JOINT_DERIVATIVES] =
        {{"log_chi_derivative", "log_xi_derivative", "binder_derivative"},
         true,
         5,
         of_derivatives,
         0.06,
         "the derivatives of log chi, log xi and the Binder cumulant, fitted together"},
    [JOINT_LARGEST_CLUSTER] = {{"largest_cluster", "xi"},
                               false,
                               1,
                               of_moments,
                               0.3,
                               "the largest cluster, fitted with xi/L where there is one"},
};

const char *joint_fit_method(enum joint_fit fit)
{
    return recipes[fit].method;
}

struct point_list size_table_points(const struct size_table *table, const char *name, double sign)
{
    struct point_list points = {.items = allocate(table->count, sizeof *points.items)};
    for (const struct size_row *row = table->rows; row < table->rows + table->count; row++) {
        const struct resampled *found = readings_find(&row->readings, name);
        if (found && found->estimate.error > 0)
            points.items[points.count++] =
                (struct fit_point){row->size, sign * found->estimate.value, found->estimate.error};
    }
    return points;
}

double size_table_derivative_sign(const struct size_table *table, struct order_parameter order)
{
    if (table->count == 0)
        return 1;
    const struct readings *largest = &table->rows[table->count - 1].readings;
    return order_reading(largest, order, "log_chi_derivative").estimate.value < 0 ? -1 : 1;
}

struct source {
    const struct recipe *recipe;
    struct order_parameter order;
    double sign;
};

static struct resampled log_reading(const struct source *source, const struct size_row *row,
                                    size_t index)
{
    const struct resampled x =
        order_reading(&row->readings, source->order, source->recipe->quantities[index]);
    const double value = source->sign * x.estimate.value,
                 unit = index > 0 && !source->recipe->share_power ? row->size : 1;
    return x.estimate.error < LARGEST_RELATIVE_ERROR * value
               ? resampled_map(&x, log(value / unit), 1 / x.estimate.value)
               : NO_RESAMPLED;
}

static void gather(const struct size_table *table, struct order_parameter order, enum joint_fit fit,
                   double dimensions, struct scaling_data *data)
{
    const struct source source = {
        &recipes[fit], order,
        fit == JOINT_DERIVATIVES ? size_table_derivative_sign(table, order) : 1};
    const struct size_row *end = table->rows + table->count;
    size_t chosen[MAX_SERIES] = {0};
    for (size_t index = 0; source.recipe->quantities[index]; index++) {
        bool is_whole = true;
        for (const struct size_row *row = table->rows; row < end; row++)
            is_whole &= isnan(log_reading(&source, row, 0).estimate.value) ||
                        !isnan(log_reading(&source, row, index).estimate.value);
        if (is_whole)
            chosen[data->series_count++] = index;
    }
    double slope = 0, first_value = 0, first_size = 0;
    for (const struct size_row *row = table->rows; row < end; row++) {
        struct resampled values[MAX_SERIES] = {NO_RESAMPLED};
        for (size_t i = 0; i < data->series_count; i++)
            values[i] = log_reading(&source, row, chosen[i]);
        if (isnan(values->estimate.value))
            continue;
        if (data->count == 0) {
            first_value = values->estimate.value;
            first_size = row->size;
        }
        slope = (values->estimate.value - first_value) / log(row->size / first_size);
        scaling_data_add(data, row->size, values, NULL);
    }
    /* The background of |M| is that of chi, which grows as L^d times its square; and the largest
     * cluster is most of |M|. */
    const double growth =
        fit == JOINT_MAGNETIZATION || fit == JOINT_LARGEST_CLUSTER ? dimensions + 2 * slope : slope;
    for (size_t i = 0; i < data->series_count; i++)
        data->series[i] =
            (struct scaling_series){i == 0 || source.recipe->share_power,
                                    background_exponent(growth), source.recipe->unit, 0};
}

static void expect_corrections(const struct system *system, enum joint_fit fit, bool leads,
                               struct scaling_data *data)
{
    const uint32_t dimensions = system->geometry.lattice->dimensions;
    double open_axes = 0;
    for (uint32_t axis = 0; axis < dimensions; axis++)
        open_axes += system->geometry.boundaries[axis] == BOUNDARY_OPEN;
    data->surface = open_axes > 0 ? recipes[fit].surface * (open_axes + 1) : 0;
    if (leads && !system_is_disordered(system) &&
        !geometry_has_boundary(&system->geometry, BOUNDARY_ANTIPERIODIC))
        data->prior = &recipes[fit].priors[dimensions > 2];
}

struct asymptotic size_tables_power(const struct size_table *tables, size_t count,
                                    struct order_parameter order, enum joint_fit fit,
                                    const struct system *system, bool leads, struct doubts *doubts)
{
    if (!system->geometry.lattice)
        return NO_ASYMPTOTIC;
    struct scaling_data *versions = allocate(count, sizeof *versions);
    for (size_t i = 0; i < count; i++) {
        gather(&tables[i], order, fit, system->geometry.lattice->dimensions, &versions[i]);
        expect_corrections(system, fit, leads, &versions[i]);
    }
    const struct asymptotic power = asymptotic_power(versions, count, doubts);
    free(versions);
    return power;
}
