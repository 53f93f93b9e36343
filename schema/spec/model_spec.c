#include "schema/spec/model_spec.h"

#include "engine/base/memory.h"
#include "engine/model/exact.h"
#include "schema/json/write.h"

const char *const coupling_names[SPIN_FIELDS] = {"J", "Jp", "K"};

enum { POINT, Y, J, JP, K, Q, R, POTTS, BETA, MEMBER_COUNT };
static const struct {
    const char *name;
    enum model_form form;
} members[MEMBER_COUNT] = {
    {"point", MODEL_POINT},  {"y", MODEL_Y},         {"J", MODEL_COUPLINGS},
    {"Jp", MODEL_COUPLINGS}, {"K", MODEL_COUPLINGS}, {"q", MODEL_COUPLINGS},
    {"r", MODEL_COUPLINGS},  {"potts", MODEL_POTTS}, {"beta", MODEL_POTTS},
};

#define FORMS "{\"point\": \"zf\"}, {\"y\": 0.5}, {\"J\": 0.3, \"K\": 0.2} or {\"potts\": 3}"

void model_spec_set_parameter(struct model_spec *model, double parameter)
{
    model->parameter = parameter;
    model->couplings = model->form == MODEL_Y ? couplings_from_y(parameter)
                                              : (struct couplings){{parameter / 2, 0, 0}};
}

static bool read_point(const cJSON *const *given, struct model_spec *out, struct error *error)
{
    size_t index;
    if (!json_read_choice(given[POINT], NAMES_IN(named_points, named_point_count), &index, error))
        return WITHIN(error, "point");
    out->point = &named_points[index];
    out->couplings = out->point->couplings();
    return true;
}

static bool read_y(const cJSON *const *given, struct model_spec *out, struct error *error)
{
    double y = cJSON_GetNumberValue(given[Y]) + 0.0;
    model_spec_set_parameter(out, y);
    if (y >= 0 && y < SELF_DUAL_Y_END && isfinite(out->couplings.of[FIELD_SIGMA]))
        return true;
    json_reject(given[Y], "a number from 0 up to, but not including, 4/3", error);
    return WITHIN(error, "y");
}

static bool read_states(const cJSON *const *given, int member, uint32_t *out, struct error *error)
{
    int64_t states;
    if (!json_read_integer(given[member], member == R ? 1 : 2, MAX_STATES, &states, error))
        return WITHIN(error, "%s", members[member].name);
    *out = (uint32_t)states;
    return true;
}

static bool read_couplings(const cJSON *const *given, struct model_spec *out, struct error *error)
{
    for (int member = J; member <= K; member++) {
        const cJSON *value = member == JP && !given[JP] ? given[J] : given[member];
        if (!json_read_number(value, -MAX_COUPLING, MAX_COUPLING, &out->couplings.of[member - J],
                              error))
            return WITHIN(error, "%s", members[member].name);
    }
    for (int member = Q; member <= R; member++)
        if (given[member] && !read_states(given, member, &out->states[member - Q], error))
            return false;
    if (out->states[0] * out->states[1] > MAX_JOINT_STATES)
        return FAIL_FIELD(error, "r", "q times r must be at most %d", MAX_JOINT_STATES);
    return true;
}

static bool read_potts(const cJSON *const *given, struct model_spec *out, struct error *error)
{
    if (!read_states(given, POTTS, &out->states[0], error))
        return false;
    out->states[1] = 1;
    double beta = potts_critical_beta(&lattices[LATTICE_SQUARE], out->states[0]);
    if (given[BETA] && !json_read_number(given[BETA], -MAX_COUPLING, MAX_COUPLING, &beta, error))
        return WITHIN(error, "beta");
    model_spec_set_parameter(out, beta);
    return true;
}

bool model_spec_read(const cJSON *json, struct model_spec *out, struct error *error)
{
    static bool (*const readers[])(const cJSON *const *, struct model_spec *, struct error *) = {
        [MODEL_POINT] = read_point,
        [MODEL_Y] = read_y,
        [MODEL_COUPLINGS] = read_couplings,
        [MODEL_POTTS] = read_potts,
    };
    if (!cJSON_IsObject(json)) {
        json_reject(json, "an object such as " FORMS, error);
        return false;
    }
    const cJSON *given[MEMBER_COUNT];
    if (!json_bind(json, NAMES_IN(members, MEMBER_COUNT), given, error))
        return false;
    int first = -1;
    for (int member = 0; member < MEMBER_COUNT; member++) {
        first = first < 0 && given[member] ? member : first;
        if (given[member] && members[member].form != members[first].form)
            return FAIL_FIELD(error, members[member].name,
                              "cannot be combined with %s; give one form: " FORMS,
                              members[first].name);
    }
    if (first < 0)
        return FAIL(error, ERROR_INVALID, "is empty; give one of " FORMS);
    *out = (struct model_spec){.form = members[first].form, .states = {2, 2}};
    return readers[out->form](given, out, error);
}

void couplings_put(cJSON *object, struct couplings couplings)
{
    for (int field = 0; field < SPIN_FIELDS; field++)
        json_put_number(object, coupling_names[field], couplings.of[field]);
}

cJSON *model_spec_json(const struct model_spec *model)
{
    cJSON *json = json_object();
    switch (model->form) {
    case MODEL_POINT:
        json_put_string(json, "point", model->point->name);
        break;
    case MODEL_Y:
        json_put_number(json, "y", model->parameter);
        break;
    case MODEL_COUPLINGS:
        couplings_put(json, model->couplings);
        if (model->states[0] != 2 || model->states[1] != 2) {
            json_put_count(json, "q", model->states[0]);
            json_put_count(json, "r", model->states[1]);
        }
        break;
    case MODEL_POTTS:
        json_put_count(json, "potts", model->states[0]);
        json_put_number(json, "beta", model->parameter);
    }
    return json;
}

bool model_spec_equal(const struct model_spec *a, const struct model_spec *b)
{
    for (int field = 0; field < SPIN_FIELDS; field++)
        if (a->couplings.of[field] != b->couplings.of[field])
            return false;
    return a->states[0] == b->states[0] && a->states[1] == b->states[1];
}
