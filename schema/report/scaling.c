#include "schema/report/scaling.h"

#include <stdio.h>
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/measure/observable.h"
#include "engine/model/exact.h"

struct exponent {
    const char *name;
    const char *quantity; /* NULL if the model has none */
    double exact;
};

static void put_fit_fields(cJSON *json, const cJSON *fit, const char *parameter)
{
    static const char *const names[] = {"l_min", "chi2", "dof", "level"};
    struct estimate estimate = estimate_in(json_get(json_get(fit, "parameters"), parameter));
    json_put_number(json, "value", estimate.value);
    json_put_number(json, "error", estimate.error);
    for (size_t i = 0; i < LENGTH(names); i++)
        json_put_copy(json, names[i], json_get(fit, names[i]));
}

static cJSON *report_exponent(cJSON *exponents, const struct study_group *group,
                              const struct exponent *exponent, cJSON *warnings)
{
    const struct ansatz power = ansatz_with("power", CONSTANT_COUNT, 0);
    cJSON *fits = json_object(), *json = json_put_object(exponents, exponent->name);
    report_group_fits(fits, group, exponent->quantity, &power);
    put_fit_fields(json, json_get(fits, "preferred"), "p");
    json_put_number(json, "exact", exponent->exact);
    json_put_string(json, "observable", exponent->quantity);
    cJSON *scan = json_put_array(json, "scan");
    const cJSON *list = json_get(fits, "fits"), *item;
    cJSON_ArrayForEach(item, list)
        put_fit_fields(json_put_object(scan, NULL), item, "p");
    list = json_get(fits, "warnings");
    cJSON_ArrayForEach(item, list)
        json_put_string(json_put_copy(warnings, NULL, item), "exponent", exponent->name);
    cJSON_Delete(fits);
    return json;
}

static const char *heat_note(const struct exact *exact)
{
    if (exact->alpha_over_nu < 0)
        return "C_H stays finite here, so a pure power law does not measure the exact exponent";
    if (exact->specific_heat_log_power > 0)
        return "C_H grows as log L, so a pure power law gives a small positive exponent";
    if (exact->specific_heat_log_power < 0)
        return "C_H grows as L log^-3/2 L, so a pure power law gives less than 1";
    return NULL;
}

void report_exponents(cJSON *parent, const struct study_group *group, cJSON *warnings)
{
    const struct system *system = &group->spec->system;
    const struct exact exact = exact_of(system);
    const bool potts = leading_field(system) == FIELD_POTTS;
    const char *chi = potts                                   ? "chi_potts"
                      : system_has_field(system, FIELD_OMEGA) ? "chi_omega"
                                                              : "chi_sigma";
    const char *chi_prime = system_is_potts(system) ? NULL : potts ? chi : "chi_sigma_tau";
    const struct exponent statics[] = {
        {"gamma_over_nu", chi, exact.gamma_over_nu},
        {"gamma_prime_over_nu", chi_prime, exact.gamma_prime_over_nu},
    };
    const struct exponent heat = {
        "alpha_over_nu", potts ? "specific_heat_potts" : "specific_heat_max", exact.alpha_over_nu};
    const struct exponent dynamics[] = {{"z_int", "tau_int", NAN}, {"z_exp", "tau_exp", NAN}};

    cJSON *exponents = json_put_object(parent, "exponents");
    for (size_t i = 0; i < LENGTH(statics); i++)
        if (statics[i].quantity)
            report_exponent(exponents, group, &statics[i], warnings);
    cJSON *alpha = report_exponent(exponents, group, &heat, warnings);
    if (heat_note(&exact))
        json_put_string(alpha, "note", heat_note(&exact));
    /* The Li-Sokal bound (1.2) is about algorithms that update all clusters at once. */
    const double bound = group->spec->algorithm->sweep ? NAN : exact.alpha_over_nu;
    for (size_t i = 0; i < LENGTH(dynamics); i++)
        json_put_number(report_exponent(exponents, group, &dynamics[i], warnings), "lower_bound",
                        bound);
}

struct choice {
    const char *name;
    enum ansatz_constant constant;
    double value;
};

/* Fits one quantity to several ansätze. */
static cJSON *compare(cJSON *parent, const char *name, const struct study_group *group,
                      const char *quantity, const struct choice *choices, size_t choice_count)
{
    size_t count;
    struct fit_point *points = group_points(group, quantity, &count);
    cJSON *json = json_put_object(parent, name);
    report_points(json, points, count);
    cJSON *list = json_put_array(json, "ansatze");
    for (const struct choice *choice = choices; choice < choices + choice_count; choice++) {
        struct ansatz ansatz = ansatz_with(choice->name, choice->constant, choice->value);
        struct error reported;
        report_fits(json_put_object(list, NULL), &ansatz, points, count, &reported);
    }
    free(points);
    return json;
}

void report_limits(cJSON *parent, const struct study_group *group)
{
    static const struct choice table_15[] = {
        {"constant", CONSTANT_COUNT, 0},       {"inverse_log", CONSTANT_COUNT, 0},
        {"inverse_log_2l", CONSTANT_COUNT, 0}, {"correction", CONSTANT_DELTA, 0.5},
        {"correction", CONSTANT_DELTA, 1},
    };
    static const struct choice table_16[] = {
        {"power", CONSTANT_COUNT, 0},         {"log_power", CONSTANT_K, 0},
        {"log", CONSTANT_COUNT, 0},           {"constant", CONSTANT_COUNT, 0},
        {"inverse_log", CONSTANT_COUNT, 0},   {"correction", CONSTANT_DELTA, 0.125},
        {"correction", CONSTANT_DELTA, 0.25}, {"correction", CONSTANT_DELTA, 0.5},
        {"correction", CONSTANT_DELTA, 1},
    };
    const struct system *system = &group->spec->system;
    cJSON *ratios = json_put_object(parent, "xi_over_l");
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        if (!system_has_field(system, field))
            continue;
        char quantity[OBSERVABLE_NAME_SIZE];
        snprintf(quantity, sizeof quantity, "xi_over_l_%s", field_names[field]);
        cJSON *ratio =
            compare(ratios, field_names[field], group, quantity, table_15, LENGTH(table_15));
        const cJSON *constant = json_get(ratio, "ansatze")->child;
        put_fit_fields(json_put_object(ratio, "x_star"), json_get(constant, "preferred"), "A");
    }
    compare(parent, "li_sokal", group, "li_sokal_ratio", table_16, LENGTH(table_16));

    const double direction = exact_of(system).direction;
    if (!isnan(direction)) {
        struct ansatz approach = ansatz_with("approach", CONSTANT_LIMIT, direction);
        report_group_fits(json_put_object(parent, "specific_heat_direction"), group,
                          "specific_heat_direction", &approach);
    }
}
