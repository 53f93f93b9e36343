#include "schema/spec/scan_spec.h"

#include <stdio.h>
#include <stdlib.h>

#include "engine/analysis/job/reweight/energies.h"
#include "engine/base/memory.h"
#include "engine/measure/hamiltonian.h"
#include "schema/json/write.h"
#include "schema/spec/external_spec.h"

bool scan_spec_read(const cJSON *json, const struct lattice *lattice, struct scan_spec *out,
                    struct error *error)
{
    static const char *const names[] = {"from", "to", "steps"};
    const cJSON *given[LENGTH(names)];
    if (!json_bind(json, NAMES(names, LENGTH(names)), given, error))
        return false;
    if (!model_spec_read(given[0], lattice, &out->from, error))
        return WITHIN(error, "from");
    if (!model_spec_read(given[1], lattice, &out->to, error))
        return WITHIN(error, "to");
    if (!json_read_integer(given[2], 2, MAX_SCAN_STEPS, &out->steps, error))
        return WITHIN(error, "steps");
    if (out->from.states[0] != out->to.states[0] || out->from.states[1] != out->to.states[1])
        return FAIL_FIELD(error, "to", "must have the same numbers of states as from");
    if (out->from.form == MODEL_POTTS && out->to.form == MODEL_POTTS &&
        out->from.has_temperature != out->to.has_temperature)
        return FAIL_FIELD(error, "to",
                          "must be given as from is: both with beta, or both with temperature");
    out->from.external.is_present = out->to.external.is_present |= out->from.external.is_present;
    if (out->from.external.is_present &&
        (out->from.form == MODEL_POTTS) != (out->to.form == MODEL_POTTS))
        return FAIL_FIELD(error, "to",
                          "must be given as from is, since h has another unit for potts");
    if (model_spec_equal(&out->from, &out->to))
        return FAIL_FIELD(
            error, "to", "must differ from from%s",
            out->from.form == MODEL_ISING
                ? "; an ising model without a temperature is at its transition, so give one"
                : "");
    return true;
}

cJSON *scan_spec_json(const struct scan_spec *scan)
{
    cJSON *json = json_object();
    json_put(json, "from", model_spec_json(&scan->from));
    json_put(json, "to", model_spec_json(&scan->to));
    json_put_number(json, "steps", (double)scan->steps);
    return json;
}

static bool follows_parameter(const struct scan_spec *scan)
{
    return scan->from.form == scan->to.form && scan->from.form != MODEL_POINT &&
           scan->from.form != MODEL_COUPLINGS;
}

static bool follows_temperature(const struct scan_spec *scan)
{
    return scan->from.temperature != scan->to.temperature;
}

/* The first external field that varies, if neither the temperature nor a coupling does; else -1. */
static int followed_field(const struct scan_spec *scan)
{
    for (int field = 0; field < SPIN_FIELDS; field++)
        if (follows_temperature(scan) || scan->from.given.of[field] != scan->to.given.of[field])
            return -1;
    return scan->from.external.of[FIELD_SIGMA] == scan->to.external.of[FIELD_SIGMA];
}

/* Rounded to 14 decimals, so that 0.1 to 0.5 passes through 0.3 and not 0.30000000000000004. */
static double between(double from, double to, double fraction)
{
    if (from == to || fraction == 0 || fraction == 1)
        return fraction == 0 ? from : to;
    char digits[32];
    snprintf(digits, sizeof digits, "%.14f", from + (to - from) * fraction);
    return strtod(digits, NULL) + 0.0;
}

struct model_spec scan_model_at(const struct scan_spec *scan, double fraction)
{
    struct model_spec model = scan->from;
    model.temperature = between(scan->from.temperature, scan->to.temperature, fraction);
    model.has_temperature |= follows_temperature(scan);
    for (int field = 0; field < EXTERNAL_FIELDS; field++)
        model.external.of[field] =
            between(scan->from.external.of[field], scan->to.external.of[field], fraction);
    if (model.form == MODEL_POINT && scan->to.point == model.point)
        return model;
    if (follows_parameter(scan)) {
        model_spec_set_parameter(&model,
                                 between(scan->from.parameter, scan->to.parameter, fraction));
        return model;
    }
    model.form = MODEL_COUPLINGS;
    for (int field = 0; field < SPIN_FIELDS; field++)
        model.given.of[field] =
            between(scan->from.given.of[field], scan->to.given.of[field], fraction);
    return model;
}

static int first_varying(const struct scan_spec *scan)
{
    int field = 0;
    while (field < FIELD_SIGMA_TAU && scan->from.given.of[field] == scan->to.given.of[field])
        field++;
    return field;
}

static const char *coupling_name(const struct scan_spec *scan)
{
    static const char *const parameters[] = {
        [MODEL_Y] = "y", [MODEL_POTTS] = "beta", [MODEL_ISING] = "ising"};
    if (follows_temperature(scan))
        return "temperature";
    if (followed_field(scan) >= 0)
        return external_names[followed_field(scan)];
    if (follows_parameter(scan))
        return parameters[scan->from.form];
    return coupling_names[first_varying(scan)];
}

double scan_coupling_of(const struct scan_spec *scan, const struct model_spec *model)
{
    if (follows_temperature(scan))
        return model->temperature;
    if (followed_field(scan) >= 0)
        return model->external.of[followed_field(scan)];
    return follows_parameter(scan) ? model->parameter : model->given.of[first_varying(scan)];
}

bool scan_has_step(const struct scan_spec *scan, const struct model_spec *model)
{
    const double from = scan_coupling_of(scan, &scan->from), to = scan_coupling_of(scan, &scan->to),
                 last = (double)(scan->steps - 1);
    const struct model_spec nearest = scan_model_at(
        scan, round(last * (scan_coupling_of(scan, model) - from) / (to - from)) / last);
    return scan_coupling_of(scan, &nearest) == scan_coupling_of(scan, model);
}

struct model_spec scan_model_with(const struct scan_spec *scan, double coupling)
{
    const double from = scan_coupling_of(scan, &scan->from), to = scan_coupling_of(scan, &scan->to);
    return scan_model_at(scan, (coupling - from) / (to - from));
}

static void move_along(const void *scan, double coupling, struct system *system)
{
    const struct model_spec model = scan_model_with(scan, coupling);
    model_spec_apply(&model, system);
}

struct line scan_line(const struct scan_spec *scan, const struct system *system)
{
    const double from = scan_coupling_of(scan, &scan->from), to = scan_coupling_of(scan, &scan->to);
    /* Bonds with couplings of their own move with the temperature, and with nothing else. */
    struct model_spec cooled = scan->to;
    cooled.temperature = scan->from.temperature;
    cooled.external = scan->from.external;
    return (struct line){.coupling = coupling_name(scan),
                         .low = fmin(from, to),
                         .high = fmax(from, to),
                         .rises = from < to,
                         .can_reweight = energies_match_couplings(system) ||
                                         model_spec_equal(&scan->from, &cooled),
                         .move = move_along,
                         .context = scan};
}
