#include "schema/export/plain/wording.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "schema/spec/external_spec.h"

/* A number that was typed keeps its digits, and one that was computed gets seven. */
static void add_coupling(double value, struct buffer *out)
{
    char typed[32];
    snprintf(typed, sizeof typed, "%.10g", value);
    buffer_printf(out, strtod(typed, NULL) == value ? "%.10g" : "%.7g", value);
}

static void add_parameter(const char *name, double from, double to, enum wording wording,
                          struct buffer *out)
{
    const char *parting = wording == IN_BRIEF ? " " : ", ";
    buffer_printf(out, "%s%s%s", out->size ? parting : "", name, wording == IN_BRIEF ? "=" : " = ");
    add_coupling(from, out);
    if (to == from)
        return;
    buffer_add(out, wording == IN_BRIEF ? ".." : " to ");
    add_coupling(to, out);
}

static void add_couplings(const struct model_spec *from, const struct model_spec *to,
                          enum wording wording, struct buffer *out)
{
    if (from->form == MODEL_ISING || from->form == MODEL_POTTS) {
        if (from->form == MODEL_ISING || !from->has_temperature)
            add_parameter(from->form == MODEL_ISING ? "J" : "beta", from->parameter, to->parameter,
                          wording, out);
        return;
    }
    if (from->form == MODEL_Y)
        add_parameter("y", from->parameter, to->parameter, wording, out);
    if (from->form != MODEL_COUPLINGS && wording == IN_BRIEF)
        return;
    const double *a = from->given.of, *b = to->given.of;
    const bool alike = a[FIELD_SIGMA] == a[FIELD_TAU] && b[FIELD_SIGMA] == b[FIELD_TAU];
    for (int field = alike ? FIELD_TAU : FIELD_SIGMA; field < SPIN_FIELDS; field++) {
        const char *both = wording == IN_BRIEF ? "J=Jp" : "J = Jp";
        add_parameter(alike && field == FIELD_TAU ? both : coupling_names[field], a[field],
                      b[field], wording, out);
    }
}

static void add_name(const struct model_spec *model, enum wording wording, struct buffer *out)
{
    if (model->form == MODEL_POTTS)
        buffer_printf(out, "%u-state Potts", model->states[0]);
    else if (model->form == MODEL_ISING)
        buffer_add(out, "Ising");
    else
        buffer_add(out, wording == IN_BRIEF ? "AT" : "Ashkin-Teller");
    if (model->form == MODEL_POINT)
        buffer_printf(out, wording == IN_BRIEF ? " %s" : " at the point %s", model->point->name);
    if (model->form == MODEL_COUPLINGS && (model->states[0] != 2 || model->states[1] != 2))
        for (int field = FIELD_SIGMA; field <= FIELD_TAU; field++)
            add_parameter(field == FIELD_SIGMA ? "q" : "r", model->states[field],
                          model->states[field], wording, out);
}

void word_models(const struct model_spec *from, const struct model_spec *to, enum wording wording,
                 struct buffer *out)
{
    add_name(from, wording, out);
    add_couplings(from, to, wording, out);
    if (from->has_temperature)
        add_parameter("T", from->temperature, to->temperature, wording, out);
    for (int field = 0; field < EXTERNAL_FIELDS; field++)
        if (from->external.of[field] != 0 || to->external.of[field] != 0)
            add_parameter(external_names[field], from->external.of[field], to->external.of[field],
                          wording, out);
}

void word_disorder(const cJSON *disorder, enum wording wording, struct buffer *out)
{
    struct model_spec model;
    if (!disorder ||
        !model_spec_read_couplings(json_get(disorder, "model"), &model, &(struct error){0}))
        return;
    struct buffer couplings = {0};
    add_couplings(&model, &model, model.form == MODEL_POINT ? IN_FULL : wording, &couplings);
    buffer_printf(out, wording == IN_BRIEF ? " (%s at p=" : "; a bond has %s with probability ",
                  couplings.bytes);
    add_coupling(json_get_number(disorder, "probability"), out);
    buffer_add(out, wording == IN_BRIEF ? ")" : "");
    buffer_release(&couplings);
}

void word_shape(const cJSON *spec, enum wording wording, struct buffer *out)
{
    const cJSON *aspect = json_get(spec, "aspect"), *boundary = json_get(spec, "boundary"), *axis;
    const char *parting = wording == IN_BRIEF ? " " : ", ",
               *times = wording == IN_BRIEF ? "x" : " x ";
    buffer_add(out, json_get_string(spec, "lattice"));
    cJSON_ArrayForEach(axis, aspect) {
        buffer_add(out, axis == aspect->child ? parting : times);
        buffer_printf(out, axis->valuedouble == 1 ? "L" : "%.0fL", axis->valuedouble);
    }
    if (cJSON_IsString(boundary) || (!boundary && wording == IN_FULL))
        buffer_printf(out, "%s%s", parting, boundary ? boundary->valuestring : "periodic");
    char name = 'x';
    cJSON_ArrayForEach(axis, boundary) {
        if (wording == IN_BRIEF)
            buffer_printf(out, "%s%s", name == 'x' ? " " : "/", axis->valuestring);
        else
            buffer_printf(out, ", %s in %c", axis->valuestring, name);
        name++;
    }
}

void word_heading(const cJSON *spec, struct buffer *out)
{
    struct model_spec model;
    buffer_add(out, "== ");
    if (model_spec_read(json_get(spec, "model"), NULL, &model, &(struct error){0}))
        word_models(&model, &model, IN_BRIEF, out);
    word_disorder(json_get(spec, "disorder"), IN_BRIEF, out);
    buffer_add(out, *json_get_string(spec, "lattice") ? "; " : "; graph");
    word_shape(spec, IN_BRIEF, out);
    buffer_printf(out, "; %s\n\n", json_get_string(spec, "algorithm"));
}
