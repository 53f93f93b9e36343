#include "schema/spec/disorder_spec.h"

#include "engine/model/disorder.h"
#include "schema/json/write.h"

enum { MODEL, PROBABILITY, SAMPLES, THINNED_BYTES, SERIES_EVERY, MEMBER_COUNT };
static const char *const names[MEMBER_COUNT] = {"model", "probability", "samples", "thinned_bytes",
                                                "series_every"};

enum {
    DEFAULT_THINNED_BYTES = 4800,
    MIN_THINNED_BYTES = 1000,
    MAX_THINNED_BYTES = 1000000,
    DEFAULT_SERIES_EVERY = 32
};

static bool read_second_model(const cJSON *json, const struct model_spec *main_model,
                              struct model_spec *out, struct error *error)
{
    if (!model_spec_read_couplings(json, out, error))
        return false;
    if (out->states[0] == main_model->states[0] && out->states[1] == main_model->states[1])
        return true;
    const char *example = main_model->form == MODEL_ISING   ? "{\"ising\": 0.5}"
                          : main_model->form == MODEL_POTTS ? "the same potts, with another beta"
                                                            : "the same q and r";
    return FAIL(error, ERROR_INVALID,
                "has spins with q = %u and r = %u states, and the main model q = %u and r = %u; "
                "give it in the main model's form, such as %s",
                out->states[0], out->states[1], main_model->states[0], main_model->states[1],
                example);
}

static bool read_members(const cJSON *json, const struct model_spec *main_model,
                         struct disorder_spec *out, struct error *error)
{
    const cJSON *given[MEMBER_COUNT];
    if (!cJSON_IsObject(json)) {
        json_reject(json,
                    "an object such as {\"model\": {\"ising\": 0.5}, \"probability\": 0.5, "
                    "\"samples\": 1000}",
                    error);
        return false;
    }
    if (!json_bind(json, NAMES(names, MEMBER_COUNT), given, error))
        return false;
    *out = (struct disorder_spec){.thinned_bytes = DEFAULT_THINNED_BYTES,
                                  .series_every = DEFAULT_SERIES_EVERY};
    return (read_second_model(given[MODEL], main_model, &out->model, error) ||
            WITHIN(error, "model")) &&
           (json_read_number(given[PROBABILITY], 0, 1, &out->probability, error) ||
            WITHIN(error, "probability")) &&
           (json_read_integer(given[SAMPLES], 1, MAX_SAMPLES, &out->samples, error) ||
            WITHIN(error, "samples")) &&
           (!given[THINNED_BYTES] ||
            json_read_integer(given[THINNED_BYTES], MIN_THINNED_BYTES, MAX_THINNED_BYTES,
                              &out->thinned_bytes, error) ||
            WITHIN(error, "thinned_bytes")) &&
           (!given[SERIES_EVERY] ||
            json_read_integer(given[SERIES_EVERY], 1, MAX_SAMPLES, &out->series_every, error) ||
            WITHIN(error, "series_every"));
}

/* The temperature so far is the clean model's critical one. */
static bool move_to_transition(struct model_spec *main_model, struct system *system,
                               struct error *error)
{
    const double ratio = disorder_self_dual_temperature(system);
    if (isnan(ratio))
        return FAIL(error, ERROR_INVALID,
                    "moves the transition, and its new place is known only for one ferromagnetic "
                    "field on the square lattice at probability 0.5; give the main model a number "
                    "as its temperature%s, or find the transition with a scan",
                    main_model->form == MODEL_POTTS ? " or beta" : "");
    if (!main_model->has_temperature && main_model->form == MODEL_POTTS)
        return FAIL(error, ERROR_INVALID,
                    "moves the transition away from the default beta; give the main model a beta "
                    "or a temperature, which may be \"critical\"");
    main_model->temperature *= ratio;
    main_model->has_temperature = true;
    model_spec_apply(main_model, system);
    return model_spec_check_critical(main_model, error);
}

bool disorder_spec_read(const cJSON *json, struct model_spec *main_model, struct system *system,
                        struct disorder_spec *out, struct error *error)
{
    if (!read_members(json, main_model, out, error))
        return false;
    system->disorder = (struct disorder){true, out->probability, .given = out->model.given};
    model_spec_apply(main_model, system);
    if (main_model->seeks_transition && !move_to_transition(main_model, system, error))
        return false;
    if (!isfinite(system->scale.temperature))
        return FAIL(error, ERROR_INVALID,
                    "needs a main model whose beta is not 0, since that sets the unit of the "
                    "energy; exchange the two models");
    for (size_t set = 0; set < 2; set++)
        for (int field = 0; field < SPIN_FIELDS; field++)
            if (fabs(system->sets[set].of[field]) > MAX_COUPLING)
                return FAIL_FIELD(error, "model",
                                  "a coupling over the main model's temperature may be at most %g, "
                                  "and this gives %g",
                                  MAX_COUPLING, fabs(system->sets[set].of[field]));
    return true;
}

cJSON *disorder_spec_identity(const struct disorder_spec *disorder)
{
    cJSON *json = json_object();
    json_put(json, names[MODEL], model_spec_json(&disorder->model));
    json_put_number(json, names[PROBABILITY], disorder->probability);
    return json;
}

cJSON *disorder_spec_json(const struct disorder_spec *disorder)
{
    cJSON *json = disorder_spec_identity(disorder);
    json_put_number(json, names[SAMPLES], (double)disorder->samples);
    json_put_number(json, names[THINNED_BYTES], (double)disorder->thinned_bytes);
    json_put_number(json, names[SERIES_EVERY], (double)disorder->series_every);
    return json;
}
