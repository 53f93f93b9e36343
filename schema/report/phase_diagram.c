#include "schema/report/phase_diagram.h"

#include "engine/model/model.h"
#include "schema/json/write.h"

enum { STEPS_PER_Y = 200, OTHER_STEPS = 20 };
#define LARGEST_K 0.6

static cJSON *put_place(cJSON *list, struct couplings couplings)
{
    cJSON *json = json_put_object(list, NULL);
    json_put_number(json, "J", couplings.of[FIELD_SIGMA]);
    json_put_number(json, "K", couplings.of[FIELD_SIGMA_TAU]);
    return json;
}

cJSON *phase_diagram_json(void)
{
    cJSON *json = json_object(), *points = json_put_array(json, "points");
    cJSON *critical = json_put_array(json, "critical"),
          *beyond = json_put_array(json, "not_critical");
    for (size_t i = 0; i < named_point_count; i++)
        json_put_string(put_place(points, named_points[i].couplings()), "point",
                        named_points[i].name);
    for (int step = 0; step < STEPS_PER_Y * SELF_DUAL_Y_END; step++) {
        const double y = (double)step / STEPS_PER_Y;
        json_put_number(put_place(critical, couplings_from_y(y)), "y", y);
    }
    const double potts = couplings_from_y(0).of[FIELD_SIGMA_TAU];
    for (int step = 0; step <= OTHER_STEPS; step++)
        put_place(beyond, self_dual_couplings(potts + (LARGEST_K - potts) * step / OTHER_STEPS));
    return json;
}
