#include "schema/report/common.h"

#include "engine/model/exact.h"
#include "engine/model/external.h"
#include "schema/spec/external_spec.h"
#include "schema/spec/model_spec.h"

/* Each number that a doubt with this code is about, with its own message. Nothing if one of them is
 * about all numbers. */
static void put_about(cJSON *warning, const struct doubts *doubts, enum warning_code code)
{
    cJSON *messages = json_object();
    bool is_general = false;
    for (const struct doubt *doubt = doubts->items; doubt < doubts->items + doubts->count;
         doubt++) {
        is_general |= doubt->code == code && !doubt->about;
        if (doubt->code == code && doubt->about)
            json_put_string(messages, doubt->about, doubt->message);
    }
    if (is_general)
        cJSON_Delete(messages);
    else
        json_put(warning, "about", messages);
}

void report_more_warnings(cJSON *list, const struct doubts *doubts, const char *key,
                          const char *value)
{
    for (enum warning_code code = 0; code < WARNING_CODE_COUNT; code++) {
        if (!doubt_find(doubts, code))
            continue;
        cJSON *warning = json_put_object(list, NULL);
        json_put_string(warning, "code", warning_code_name(code));
        json_put_string(warning, "message", doubt_message(doubts, code));
        put_about(warning, doubts, code);
        if (key)
            json_put_string(warning, key, value);
    }
}

cJSON *report_warnings(cJSON *parent, const struct doubts *doubts)
{
    cJSON *list = json_put_array(parent, "warnings");
    report_more_warnings(list, doubts, NULL, NULL);
    return list;
}

void report_tau_int(cJSON *parent, const struct tau_int *tau)
{
    cJSON *json = json_put_estimate(parent, "tau_int", tau->estimate);
    json_put_number(json, "window", tau->window > 0 ? (double)tau->window : NAN);
}

static cJSON *report_decay(cJSON *parent, const char *name, const struct tau_exp_fit *fit)
{
    cJSON *json = json_put_estimate(parent, name, fit->tau);
    json_put_number(json, "amplitude", fit->amplitude);
    json_put_count(json, "t_min", fit->t_min);
    json_put_count(json, "t_max", fit->t_max);
    json_put_count(json, "lag_stride", fit->stride);
    json_put_number(json, "chi2", fit->chi2);
    json_put_count(json, "dof", fit->dof);
    json_put_number(json, "level", fit->level);
    json_put_string(json, "status", tau_exp_statuses[fit->status]);
    return json;
}

void report_tau_exp(cJSON *parent, const struct tau_exp *tau, bool with_scan)
{
    cJSON *json = tau->preferred >= 0 ? report_decay(parent, "tau_exp", &tau->fits[tau->preferred])
                                      : json_put_estimate(parent, "tau_exp", NO_ESTIMATE);
    cJSON *scan = with_scan ? json_put_array(json, "scan") : NULL;
    for (size_t i = 0; scan && i < tau->count; i++)
        report_decay(scan, NULL, &tau->fits[i]);
    json_put_estimate(parent, "tau_int_over_tau_exp", tau->ratio);
}

static void put_knowledge(cJSON *parent, const char *name, enum knowledge knowledge)
{
    if (knowledge == UNKNOWN)
        json_put_copy(parent, name, NULL);
    else
        json_put_bool(parent, name, knowledge == KNOWN_TRUE);
}

static void put_numbers(cJSON *parent, const char *name, const double *numbers, size_t count)
{
    cJSON *list = json_put_array(parent, name);
    for (size_t i = 0; i < count; i++)
        json_put_number(list, NULL, numbers[i]);
}

void report_rho_lags(cJSON *parent, const struct rho_lags *lags)
{
    put_numbers(parent, "rho", lags->rho, lags->count);
    put_numbers(parent, "rho_error", lags->error, lags->count);
    put_numbers(parent, "rho_fitted", lags->fitted, lags->count);
}

void report_system(cJSON *parent, const struct system *system)
{
    const struct exact exact = exact_of(system);
    couplings_put(parent, system->couplings);
    for (int field = 0; field < EXTERNAL_FIELDS && system_is_in_field(system); field++)
        json_put_number(parent, external_names[field], external_couplings(system).of[field]);
    json_put_number(parent, "temperature", system->scale.temperature);
    if (system_is_disordered(system)) {
        cJSON *disorder = json_put_object(parent, "disorder");
        couplings_put(disorder, system->sets[1]);
        json_put_number(disorder, "probability", system->disorder.probability);
    }
    json_put_count(parent, "q", system->states[0]);
    json_put_count(parent, "r", system->states[1]);
    json_put_string(parent, "lattice",
                    system->geometry.lattice ? system->geometry.lattice->name : NULL);
    put_knowledge(parent, "self_dual", exact.self_dual);
    put_knowledge(parent, "critical", exact.critical);
    json_put_number(parent, "y", exact.y);

    json_put_copy(parent, "exact", NULL);
    if (!isnan(exact.nu)) {
        cJSON *exponents = json_put_object(parent, "exact");
        json_put_number(exponents, "nu", exact.nu);
        json_put_number(exponents, "alpha_over_nu", exact.alpha_over_nu);
        json_put_number(exponents, "gamma_over_nu", exact.gamma_over_nu[FIELD_SIGMA]);
        json_put_number(exponents, "gamma_prime_over_nu", exact.gamma_over_nu[FIELD_SIGMA_TAU]);
    }
    json_put_copy(parent, "dual", NULL);
    if (exact.has_dual && system->geometry.lattice) {
        cJSON *dual = json_put_object(parent, "dual");
        couplings_put(dual, exact.dual);
        json_put_string(dual, "lattice", system->geometry.lattice->dual);
    }
}

void report_size(cJSON *parent, const struct system *system)
{
    json_put_number(parent, "size", system->graph ? NAN : (double)system->geometry.size);
}
