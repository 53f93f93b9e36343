#include "schema/spec/model_spec.h"

#include <string.h>

#include "engine/model/exact.h"
#include "engine/model/external.h"
#include "schema/json/write.h"
#include "schema/spec/external_spec.h"

const char *const coupling_names[SPIN_FIELDS] = {"J", "Jp", "K"};

/* Every member before the temperature belongs to one form. */
enum { POINT, Y, J, JP, K, Q, R, POTTS, BETA, ISING, TEMPERATURE, H, HP, IN_FIELD, MEMBER_COUNT };
static const struct {
    const char *name;
    enum model_form form;
} members[MEMBER_COUNT] = {
    {"point", MODEL_POINT},  {"y", MODEL_Y},          {"J", MODEL_COUPLINGS},
    {"Jp", MODEL_COUPLINGS}, {"K", MODEL_COUPLINGS},  {"q", MODEL_COUPLINGS},
    {"r", MODEL_COUPLINGS},  {"potts", MODEL_POTTS},  {"beta", MODEL_POTTS},
    {"ising", MODEL_ISING},  {.name = "temperature"}, {.name = "h"},
    {.name = "hp"},          {.name = "in_field"},
};

#define FORMS                                                                                     \
    "{\"ising\": 1, \"temperature\": 2.3}, {\"potts\": 3}, {\"point\": \"zf\"}, {\"y\": 0.5} or " \
    "{\"J\": 0.3, \"K\": 0.2}"

void model_spec_set_parameter(struct model_spec *model, double parameter)
{
    model->parameter = parameter;
    if (model->form == MODEL_Y)
        model->given = couplings_from_y(parameter);
    else
        model->given = (struct couplings){{model->form == MODEL_POTTS ? parameter / 2 : parameter}};
}

struct couplings model_spec_weigh(const struct model_spec *model, struct couplings given)
{
    for (int field = 0; field < SPIN_FIELDS; field++)
        given.of[field] /= model->temperature;
    return given;
}

struct couplings model_spec_bond(const struct model_spec *model, double coupling)
{
    if (model->form == MODEL_POTTS)
        return (struct couplings){{coupling * model->parameter / 2}};
    return (struct couplings){{coupling, model->states[1] > 1 ? coupling : 0, 0}};
}

void model_spec_apply(const struct model_spec *model, struct system *system)
{
    const bool potts = model->form == MODEL_POTTS;
    system->couplings = model_spec_weigh(model, model->given);
    system->sets[1] = model_spec_weigh(model, system->disorder.given);
    system->external = model->external;
    system->states[0] = model->states[0];
    system->states[1] = model->states[1];
    system->scale =
        (struct energy_scale){model->temperature / (potts ? model->parameter : 1), potts};
}

static bool read_point(const cJSON *const *given, struct model_spec *out, struct error *error)
{
    size_t index;
    if (!json_read_choice(given[POINT], NAMES_IN(named_points, named_point_count), &index, error))
        return WITHIN(error, "point");
    out->point = &named_points[index];
    out->given = out->point->couplings();
    return true;
}

static bool read_y(const cJSON *const *given, struct model_spec *out, struct error *error)
{
    double y = cJSON_GetNumberValue(given[Y]) + 0.0;
    model_spec_set_parameter(out, y);
    if (y >= 0 && y < SELF_DUAL_Y_END && isfinite(out->given.of[FIELD_SIGMA]))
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
        if ((value || member != K) && !json_read_number(value, -MAX_COUPLING, MAX_COUPLING,
                                                        &out->given.of[member - J], error))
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
    if (given[BETA] && given[TEMPERATURE])
        return FAIL_FIELD(error, "temperature",
                          "cannot be combined with beta, which is 1/temperature");
    double beta =
        given[TEMPERATURE] ? 1 : potts_critical_beta(&lattices[LATTICE_SQUARE], out->states[0]);
    if (given[BETA] && !json_read_number(given[BETA], -MAX_COUPLING, MAX_COUPLING, &beta, error))
        return WITHIN(error, "beta");
    model_spec_set_parameter(out, beta);
    out->seeks_transition = !given[BETA] && !given[TEMPERATURE];
    return true;
}

static bool read_ising(const cJSON *const *given, struct model_spec *out, struct error *error)
{
    double coupling;
    if (!json_read_number(given[ISING], -MAX_COUPLING, MAX_COUPLING, &coupling, error))
        return WITHIN(error, "ising");
    out->states[1] = 1;
    model_spec_set_parameter(out, coupling);
    return true;
}

bool model_spec_check_critical(const struct model_spec *model, struct error *error)
{
    return (model->temperature >= MIN_TEMPERATURE && model->temperature <= MAX_TEMPERATURE) ||
           FAIL(error, ERROR_INVALID,
                "the critical temperature is %g, and a temperature must lie between 1e-9 and 1e9; "
                "give the couplings in another unit",
                model->temperature);
}

static bool read_temperature(const cJSON *value, const struct lattice *lattice,
                             struct model_spec *out, struct error *error)
{
    const char *word =
        !value && out->form == MODEL_ISING ? "critical" : cJSON_GetStringValue(value);
    out->temperature = value ? cJSON_GetNumberValue(value) : 1;
    if (word && strcmp(word, "critical") == 0) {
        out->seeks_transition = true;
        out->temperature = lattice ? critical_temperature(lattice, out->states, out->given) : NAN;
        if (isnan(out->temperature))
            return FAIL(
                error, ERROR_INVALID,
                "the critical temperature of this model on %s%s%s is not known, or there is "
                "not just one; give a number, or find it with a scan",
                lattice ? "the " : "", lattice ? lattice->name : "a graph",
                lattice ? " lattice" : "");
        if (!model_spec_check_critical(out, error))
            return false;
    } else if (!(out->temperature >= MIN_TEMPERATURE && out->temperature <= MAX_TEMPERATURE)) {
        json_reject(value, "a number from 1e-9 to 1e9, or \"critical\"", error);
        return false;
    }
    /* A temperature of 1 changes nothing, and so leaves a spec's identity as it is. */
    out->has_temperature =
        out->temperature != 1 || out->form == MODEL_ISING || (out->form == MODEL_POTTS && value);
    const struct couplings couplings = model_spec_weigh(out, out->given);
    for (int field = 0; field < SPIN_FIELDS; field++)
        if (fabs(couplings.of[field]) > MAX_COUPLING && out->has_temperature)
            return FAIL(error, ERROR_INVALID,
                        "is too low: a coupling over the temperature may be at most %g, and this "
                        "gives %g",
                        MAX_COUPLING, fabs(couplings.of[field]));
    return true;
}

/* Reads all but the temperature, and leaves the members in `given`. */
static bool read_form(const cJSON *json, const cJSON *given[MEMBER_COUNT], struct model_spec *out,
                      struct error *error)
{
    static bool (*const readers[])(const cJSON *const *, struct model_spec *, struct error *) = {
        [MODEL_POINT] = read_point, [MODEL_Y] = read_y,         [MODEL_COUPLINGS] = read_couplings,
        [MODEL_POTTS] = read_potts, [MODEL_ISING] = read_ising,
    };
    if (!cJSON_IsObject(json)) {
        json_reject(json, "an object such as " FORMS, error);
        return false;
    }
    if (!json_bind(json, NAMES_IN(members, MEMBER_COUNT), given, error))
        return false;
    int first = -1;
    for (int member = 0; member < TEMPERATURE; member++) {
        first = first < 0 && given[member] ? member : first;
        if (given[member] && members[member].form != members[first].form)
            return FAIL_FIELD(error, members[member].name,
                              "cannot be combined with %s; give one form: " FORMS,
                              members[first].name);
    }
    if (first < 0)
        return FAIL(error, ERROR_INVALID, "%s; give one of " FORMS,
                    given[H] || given[HP] ? "has a field and no couplings"
                    : given[TEMPERATURE]  ? "has a temperature and nothing else"
                                          : "is empty");
    *out = (struct model_spec){.form = members[first].form, .states = {2, 2}};
    return readers[out->form](given, out, error) && external_spec_read(given + H, out, error);
}

bool model_spec_read(const cJSON *json, const struct lattice *lattice, struct model_spec *out,
                     struct error *error)
{
    const cJSON *given[MEMBER_COUNT];
    return read_form(json, given, out, error) &&
           (read_temperature(given[TEMPERATURE], lattice, out, error) ||
            WITHIN(error, "temperature"));
}

bool model_spec_read_couplings(const cJSON *json, struct model_spec *out, struct error *error)
{
    const cJSON *given[MEMBER_COUNT];
    if (!read_form(json, given, out, error))
        return false;
    out->temperature = 1;
    if (given[TEMPERATURE])
        return FAIL_FIELD(error, "temperature",
                          "must be left out here, since the main model's temperature divides both "
                          "sets of couplings");
    if (out->external.is_present)
        return FAIL_FIELD(error,
                          given[H]    ? "h"
                          : given[HP] ? "hp"
                                      : "in_field",
                          "belongs in the main model: a field acts on every site alike, and only "
                          "the bonds are random");
    return !out->seeks_transition ||
           FAIL_FIELD(error, "beta", "is required here: it is the coupling of these bonds");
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
        couplings_put(json, model->given);
        if (model->states[0] != 2 || model->states[1] != 2) {
            json_put_count(json, "q", model->states[0]);
            json_put_count(json, "r", model->states[1]);
        }
        break;
    case MODEL_POTTS:
        json_put_count(json, "potts", model->states[0]);
        if (!model->has_temperature)
            json_put_number(json, "beta", model->parameter);
        break;
    case MODEL_ISING:
        json_put_number(json, "ising", model->parameter);
    }
    if (model->has_temperature)
        json_put_number(json, "temperature", model->temperature);
    external_spec_put(json, model->external);
    return json;
}

bool model_spec_equal(const struct model_spec *a, const struct model_spec *b)
{
    for (int field = 0; field < SPIN_FIELDS; field++)
        if (a->given.of[field] / a->temperature != b->given.of[field] / b->temperature)
            return false;
    struct system x = {0}, y = {0};
    model_spec_apply(a, &x);
    model_spec_apply(b, &y);
    return external_equal(&x, &y) && a->states[0] == b->states[0] && a->states[1] == b->states[1];
}
