#include "schema/export/csv.h"

#include <string.h>

#include "schema/export/csv_cells.h"
#include "schema/export/label.h"
#include "schema/json/read.h"
#include "schema/json/write.h"
#include "schema/spec/external_spec.h"

#define OBSERVABLE_HEADER                                                                        \
    "observable,value,error,tau_int,tau_int_error,window,tau_variational,tau_variational_error," \
    "li_sokal_ratio_variational,li_sokal_ratio_variational_error"

/* The slowest mode is that of every energy, and stands in their rows. */
static void observable_row(struct buffer *out, const cJSON *job, const cJSON *observable,
                           const char *trail)
{
    const bool is_energy = strncmp(observable->string, "energy_", strlen("energy_")) == 0;
    const cJSON *dynamics = is_energy ? json_get(job, "dynamics") : NULL;
    csv_text_cell(out, observable->string);
    csv_cells(out, observable, "value error");
    csv_cells(out, json_get(observable, "tau_int"), "value error window");
    csv_cells(out, json_get(dynamics, "tau_variational"), "value error");
    csv_cells(out, json_get(dynamics, "li_sokal_ratio_variational"), "value error");
    buffer_add(out, trail);
    csv_end_row(out);
}

#define COEXISTENCE_PREFIX "coexistence."

/* `lead` and `trail` hold the first and the last cells of each row. */
static void job_rows(struct buffer *out, const char *lead, const cJSON *job, const char *trail)
{
    const cJSON *observables = json_get(job, "observables"),
                *coexistence = json_get(job, "coexistence"), *each;
    cJSON_ArrayForEach(each, observables) {
        buffer_add(out, lead);
        observable_row(out, job, each, trail);
    }
    cJSON_ArrayForEach(each, coexistence) {
        if (!json_get(each, "value"))
            continue;
        buffer_printf(out, "%s" COEXISTENCE_PREFIX, lead);
        observable_row(out, job, each, trail);
    }
}

void csv_job_results(const cJSON *results, struct buffer *out)
{
    buffer_add(out, OBSERVABLE_HEADER "\n");
    job_rows(out, "", results, "");
}

#define MODEL_HEADER "model,lattice,algorithm,"

/* A transition has a model and an algorithm, but takes its lattice from the scan's steps. */
static void model_cells_on(struct buffer *out, const cJSON *model, const cJSON *with_lattice)
{
    struct buffer label = {0};
    label_disordered_model(model, &label);
    csv_text_cell(out, label.bytes);
    buffer_release(&label);
    csv_cells(out, with_lattice, "lattice");
    csv_cells(out, model, "algorithm");
}

static void model_cells(struct buffer *out, const cJSON *model)
{
    model_cells_on(out, model, model);
}

bool csv_study_results(const struct study_export *export, size_t index, struct buffer *out)
{
    buffer_add(out, index == 0 ? MODEL_HEADER "J,Jp,K,size,job,sweeps," OBSERVABLE_HEADER
                                              ",temperature,h,hp\n"
                               : "");
    cJSON *model = study_export_model(export, index);
    const cJSON *rows = json_get(model, "table"), *row;
    struct buffer trail = {0};
    const cJSON *description = json_get(model, "description");
    csv_cells(&trail, description, "temperature");
    for (int field = 0; field < EXTERNAL_FIELDS; field++) {
        const cJSON *external = json_get(description, external_names[field]);
        buffer_add_number(&trail, external ? external->valuedouble : 0);
        buffer_add(&trail, ",");
    }
    cJSON_ArrayForEach(row, rows) {
        struct buffer lead = {0};
        model_cells(&lead, model);
        csv_cells(&lead, description, "J Jp K");
        csv_cells(&lead, row, "size job sweeps");
        job_rows(out, lead.bytes, row, trail.bytes);
        buffer_release(&lead);
    }
    buffer_release(&trail);
    cJSON_Delete(model);
    return index < export->study->answer.study.group_count;
}

/* What the rows of one model or one transition share. */
struct exponent_owner {
    const cJSON *json, *with_lattice;
    size_t transition;   /* counts from 1, and is 0 for a model */
    const cJSON *phases; /* of a transition's scan */
};

/* What is ordered in the stretch that has the transition as this end. */
static void phase_cell(struct buffer *out, const struct exponent_owner *owner, const char *end)
{
    const cJSON *phase;
    cJSON_ArrayForEach(phase, owner->phases)
        if (json_get_number(phase, end) == json_get_number(owner->json, "value"))
            label_names(json_get(phase, "ordered"), " ", out);
    buffer_add(out, ",");
}

/* The codes of those warnings of the owner that concern a number. */
static void warnings_cell(struct buffer *out, const cJSON *owner, const char *number)
{
    cJSON *codes = json_object();
    const cJSON *warnings = json_get(owner, "warnings"), *warning;
    cJSON_ArrayForEach(warning, warnings) {
        const char *exponent = json_get_string(warning, "exponent");
        const cJSON *about = json_get(warning, "about");
        if (json_get(warning, "scope") && strcmp(number, CRITICAL_POINT) == 0)
            continue;
        if (*exponent ? strcmp(exponent, number) == 0
                      : !about || json_get(about, number) || json_get(about, CRITICAL_POINT))
            json_put_bool(codes, json_get_string(warning, "code"), true);
    }
    for (const cJSON *code = codes->child; code; code = code->next)
        buffer_printf(out, "%s%s", code->string, code->next ? " " : "");
    buffer_add(out, ",");
    cJSON_Delete(codes);
}

static void exponent_row(struct buffer *out, const struct exponent_owner *owner, const char *prefix,
                         const char *name, const cJSON *exponent)
{
    const cJSON *asymptotic = json_get(exponent, "asymptotic");
    const char *source = json_get_string(exponent, "source");
    model_cells_on(out, owner->json, owner->with_lattice);
    buffer_add(out, prefix);
    csv_text_cell(out, name);
    csv_cells(out, exponent, "value error exact l_min chi2 dof level");
    csv_cells(out, asymptotic ? asymptotic : exponent, "value error statistical_error");
    csv_cells(out, exponent, "field staggered");
    buffer_printf(out, owner->transition ? "%zu," : ",", owner->transition);
    csv_cells(out, json_get(exponent, "derived"), "name value error exact");
    phase_cell(out, owner, "to");
    phase_cell(out, owner, "from");
    warnings_cell(out, owner->json, *source ? source : name);
    csv_end_row(out);
}

static void exponent_rows(struct buffer *out, const struct exponent_owner *owner)
{
    const cJSON *exponents = json_get(owner->json, "exponents"), *exponent;
    cJSON_ArrayForEach(exponent, exponents)
        exponent_row(out, owner, "", exponent->string, exponent);
    /* The first that follows from each exponent stands in that one's row. */
    const cJSON *derived = json_get(owner->json, "derived_exponents"), *each;
    cJSON_ArrayForEach(each, derived) {
        const cJSON *first =
            json_get(json_get(exponents, json_get_string(each, "source")), "derived");
        if (strcmp(json_get_string(first, "name"), each->string) != 0)
            exponent_row(out, owner, "", each->string, each);
    }
    const cJSON *coexistence = json_get(owner->json, "coexistence"), *limit;
    cJSON_ArrayForEach(limit, coexistence)
        if (json_get(limit, "value"))
            exponent_row(out, owner, COEXISTENCE_PREFIX, limit->string, limit);
}

bool csv_study_exponents(const struct study_export *export, size_t index, struct buffer *out)
{
    if (index == 0)
        buffer_add(out,
                   MODEL_HEADER "exponent,value,error,exact,l_min,chi2,dof,level,asymptotic,"
                                "asymptotic_error,statistical_error,field,staggered,transition,"
                                "derived,derived_value,derived_error,derived_exact,"
                                "ordered_before,ordered_after,warnings\n");
    cJSON *model = study_export_model(export, index);
    if (model) {
        exponent_rows(out, &(struct exponent_owner){model, model, 0, NULL});
        cJSON_Delete(model);
        return true;
    }
    const cJSON *first = json_get(export->head, "models")->child,
                *transitions = study_export_transitions(export), *transition;
    size_t number = 0;
    cJSON_ArrayForEach(transition, transitions) {
        const struct exponent_owner owner = {transition, first, ++number,
                                             json_get(json_get(export->head, "scan"), "phases")};
        exponent_row(out, &owner, "", CRITICAL_POINT, transition);
        exponent_rows(out, &owner);
    }
    return false;
}

/* The codes of the warnings about one column, or with "" of those about none. */
static void codes_cell(struct buffer *out, const cJSON *warnings, const char *column)
{
    const size_t start = out->size;
    const cJSON *warning;
    cJSON_ArrayForEach(warning, warnings)
        if (strcmp(json_get_string(warning, "column"), column) == 0)
            buffer_printf(out, "%s%s", out->size > start ? " " : "",
                          json_get_string(warning, "code"));
    buffer_add(out, ",");
}

static void fit_rows(struct buffer *out, const cJSON *set, bool with_asymptotic)
{
    const cJSON *fits = json_get(set, "fits"), *fit, *parameter;
    cJSON_ArrayForEach(fit, fits) {
        if (json_get(set, "model"))
            model_cells(out, set);
        csv_cells(out, fit, "l_min");
        const cJSON *parameters = json_get(fit, "parameters");
        cJSON_ArrayForEach(parameter, parameters)
            csv_cells(out, parameter, "value error");
        csv_cells(out, fit, "chi2 dof level");
        bool preferred =
            json_get_number(fit, "l_min") == json_get_number(json_get(set, "preferred"), "l_min");
        buffer_add(out, preferred ? "true," : "false,");
        codes_cell(out, json_get(set, "warnings"), "");
        if (with_asymptotic)
            csv_cells(out, json_get(set, "asymptotic"), "value error statistical_error");
        csv_end_row(out);
    }
}

void csv_fits(const cJSON *fits, struct buffer *out)
{
    const cJSON *models = json_get(fits, "models"), *model, *parameter;
    const cJSON *parameters = json_get(json_get(fits, "preferred"), "parameters");
    cJSON_ArrayForEach(model, models)
        parameters = parameters ? parameters : json_get(json_get(model, "preferred"), "parameters");
    buffer_add(out, models ? MODEL_HEADER "l_min," : "l_min,");
    cJSON_ArrayForEach(parameter, parameters)
        buffer_printf(out, "%s,%s_error,", parameter->string, parameter->string);
    const bool with_asymptotic = json_get(fits, "asymptotic") != NULL;
    buffer_printf(out, "chi2,dof,level,preferred,warnings%s\n",
                  with_asymptotic ? ",asymptotic,asymptotic_error,statistical_error" : "");
    if (!models)
        fit_rows(out, fits, with_asymptotic);
    cJSON_ArrayForEach(model, models)
        fit_rows(out, model, with_asymptotic);
}

void csv_autocorrelation(const cJSON *autocorrelation, struct buffer *out)
{
    buffer_add(out, "lag,rho,rho_error\n");
    const cJSON *rho = json_get(autocorrelation, "rho")->child;
    const cJSON *error = json_get(autocorrelation, "rho_error")->child;
    for (size_t lag = 0; rho && error; lag++, rho = rho->next, error = error->next) {
        buffer_printf(out, "%zu,", lag);
        csv_cell(out, rho);
        csv_cell(out, error);
        csv_end_row(out);
    }
}

void csv_histogram(const cJSON *histogram, struct buffer *out)
{
    buffer_add(out, "energy,probability,error,samples\n");
    const cJSON *bins = json_get(histogram, "bins"), *bin;
    cJSON_ArrayForEach(bin, bins) {
        csv_cells(out, bin, "energy probability error samples");
        csv_end_row(out);
    }
}

void csv_curves(const cJSON *curves, struct buffer *out)
{
    buffer_printf(out, "algorithm,size,%s,value,error,after_gap\n",
                  json_get_string(curves, "coupling"));
    const cJSON *list = json_get(curves, "curves"), *curve, *point;
    cJSON_ArrayForEach(curve, list) {
        const cJSON *points = json_get(curve, "points");
        cJSON_ArrayForEach(point, points) {
            csv_cells(out, curve, "algorithm size");
            csv_cells(out, point, "coupling value error");
            buffer_add(out, json_get(point, "after_gap") ? "true," : "false,");
            csv_end_row(out);
        }
    }
}

void csv_analysis(const cJSON *analysis, struct buffer *out)
{
    const cJSON *columns = json_get(analysis, "columns"),
                *warnings = json_get(analysis, "warnings");
    const cJSON *column;
    bool has_time = false;
    cJSON_ArrayForEach(column, columns)
        has_time |= cJSON_IsTrue(json_get(column, "time"));
    buffer_printf(out,
                  "name,samples,value,error,tau_int,tau_int_error,window,tau_exp,tau_exp_error,"
                  "warnings%s\n",
                  has_time ? ",time" : "");
    cJSON_ArrayForEach(column, columns) {
        csv_cells(out, column, "name samples value error");
        csv_cells(out, json_get(column, "tau_int"), "value error window");
        csv_cells(out, json_get(column, "tau_exp"), "value error");
        codes_cell(out, warnings, json_get_string(column, "name"));
        if (has_time)
            buffer_add(out, cJSON_IsTrue(json_get(column, "time")) ? "true," : "false,");
        csv_end_row(out);
    }
}
