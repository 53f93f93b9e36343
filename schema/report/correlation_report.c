#include "schema/report/correlation_report.h"

#include "schema/json/write.h"

static void put_length(cJSON *parent, const struct decay *decay)
{
    cJSON *json = json_put_estimate(parent, "correlation_length", decay->length.estimate);
    json_put_number(json, "statistical_error", decay->statistical_error);
    json_put_number(json, "r", decay->reason ? NAN : (double)decay->distance);
    json_put_bool(json, "of_strip", !decay->reason && decay->is_of_strip);
    json_put_string(json, "reason", decay->reason);
}

static void put_decay(cJSON *json, const struct decay *decay)
{
    char axes[MAX_DIMENSIONS + 1] = "";
    for (size_t axis = 0, count = 0; axis < MAX_DIMENSIONS; axis++)
        if (decay->group.axes >> axis & 1)
            axes[count++] = "xyz"[axis];
    json_put_string(json, "field", field_names[decay->field]);
    json_put_string(json, "axes", axes);
    json_put_count(json, "side", decay->group.side);
    json_put_string(json, "boundary", boundary_names[decay->group.boundary]);
    json_put_number(json, "layer_spacing", decay->layer_spacing);
    put_length(json, decay);
    cJSON *points = json_put_array(json, "points");
    for (size_t i = 0; i < decay->group.distance_count; i++) {
        const struct decay_point *point = &decay->points[i];
        cJSON *item = json_put_object(points, NULL);
        json_put_count(item, "r", point->distance);
        json_put_estimate(item, "g", point->spins);
        json_put_estimate(item, "wall", point->walls);
        json_put_estimate(item, "effective_length", point->effective_length);
    }
}

cJSON *correlation_json(const struct decays *decays)
{
    cJSON *json = json_object();
    json_put_count(json, "sweeps", decays->sweeps);
    cJSON *list = json_put_array(json, "correlations");
    for (size_t i = 0; i < decays->count; i++)
        put_decay(json_put_object(list, NULL), &decays->items[i]);
    return json;
}
