#include "schema/export/label.h"

#include <float.h>

#include "schema/json/read.h"

struct estimate estimate_in(const cJSON *object)
{
    return (struct estimate){json_get_number(object, "value"), json_get_number(object, "error")};
}

void label_model(const cJSON *model, struct buffer *out)
{
    const cJSON *member;
    cJSON_ArrayForEach(member, model) {
        if (cJSON_IsBool(member)) { /* in_field */
            buffer_add(out, " h=0");
            continue;
        }
        if (cJSON_IsString(member)) {
            buffer_add(out, member->valuestring);
            continue;
        }
        buffer_printf(out, "%s%s=", member == model->child ? "" : " ", member->string);
        buffer_add_number(out, member->valuedouble);
    }
}

void label_disordered_model(const cJSON *object, struct buffer *out)
{
    const cJSON *disorder = json_get(object, "disorder");
    label_model(json_get(object, "model"), out);
    if (!disorder)
        return;
    buffer_add(out, " with ");
    label_model(json_get(disorder, "model"), out);
    buffer_add(out, " at probability ");
    buffer_add_number(out, json_get_number(disorder, "probability"));
}

void label_simulation(const cJSON *object, struct buffer *out)
{
    const char *lattice = json_get_string(object, "lattice");
    label_disordered_model(object, out);
    buffer_printf(out, ", %s, %s", *lattice ? lattice : "graph",
                  json_get_string(object, "algorithm"));
}

void label_field(const cJSON *object, struct buffer *out)
{
    buffer_printf(out, "%s%s", cJSON_IsTrue(json_get(object, "staggered")) ? "staggered " : "",
                  json_get_string(object, "field"));
}

void label_estimate(struct estimate estimate, const char *missing, struct buffer *out)
{
    const double power = floor(log10(fmax(fabs(estimate.value), estimate.error)));
    if (!isfinite(estimate.value)) {
        buffer_add(out, missing);
    } else if (!(estimate.error > DBL_EPSILON * fabs(estimate.value))) {
        buffer_printf(out, "%g", estimate.value);
    } else if (power < -DBL_DIG) {
        const long double scale = powl(10, -power);
        label_estimate(
            (struct estimate){(double)(estimate.value * scale), (double)(estimate.error * scale)},
            missing, out);
        buffer_printf(out, "e%.0f", power);
    } else {
        /* An error of 0.0996 rounds to 0.10, which has one decimal fewer than 0.099. */
        int decimals = (int)fmax(1 - floor(log10(estimate.error / 0.995)), 0);
        buffer_printf(out, "%.*f(%.0f)", decimals, estimate.value,
                      estimate.error * pow(10, decimals));
    }
}

void label_target(const cJSON *target, struct buffer *out)
{
    buffer_printf(out, "target: %s = ", json_get_string(target, "of"));
    label_estimate(estimate_in(target), "-", out);
    buffer_printf(out, "; an error of %g is %s", json_get_number(target, "wanted_error"),
                  cJSON_IsTrue(json_get(target, "met")) ? "met" : "not met");
}

void label_names(const cJSON *names, const char *joint, struct buffer *out)
{
    const cJSON *name;
    cJSON_ArrayForEach(name, names)
        buffer_printf(out, "%s%s", name->valuestring, name->next ? joint : "");
}
