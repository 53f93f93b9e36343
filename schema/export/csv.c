#include "schema/export/csv.h"

#include <string.h>

#include "schema/export/label.h"
#include "schema/json/read.h"
#include "schema/json/write.h"

/* Every cell ends in a comma, which end_row turns into the line's end. */
static void text_cell(struct buffer *out, const char *text)
{
    /* A spreadsheet would run a cell that starts like a formula. */
    const bool formula = *text && strchr("=+-@\t\r", *text);
    const bool quoted = formula || strpbrk(text, ",;\"\r\n");
    buffer_add(out, formula ? "\"'" : quoted ? "\"" : "");
    for (; *text; text++)
        buffer_append(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    buffer_add(out, quoted ? "\"," : ",");
}

static void cell(struct buffer *out, const cJSON *value)
{
    if (cJSON_IsString(value)) {
        text_cell(out, value->valuestring);
        return;
    }
    if (cJSON_IsNumber(value) || cJSON_IsBool(value))
        json_print(value, out);
    buffer_add(out, ",");
}

/* The members named in a list such as "value error". */
static void cells(struct buffer *out, const cJSON *object, const char *names)
{
    while (*names) {
        char name[32] = {0};
        size_t length = strcspn(names, " ");
        cell(out, json_get(object, memcpy(name, names, length)));
        names += length + (names[length] == ' ');
    }
}

static void end_row(struct buffer *out)
{
    out->bytes[out->size - 1] = '\n';
}

#define OBSERVABLE_HEADER "observable,value,error,tau_int,tau_int_error,window\n"

static void observable_row(struct buffer *out, const cJSON *observable)
{
    text_cell(out, observable->string);
    cells(out, observable, "value error");
    cells(out, json_get(observable, "tau_int"), "value error window");
    end_row(out);
}

void csv_job_results(const cJSON *results, struct buffer *out)
{
    buffer_add(out, OBSERVABLE_HEADER);
    const cJSON *observables = json_get(results, "observables"), *observable;
    cJSON_ArrayForEach(observable, observables)
        observable_row(out, observable);
}

#define MODEL_HEADER "model,lattice,algorithm,"

static void model_cells(struct buffer *out, const cJSON *model)
{
    struct buffer label = {0};
    label_model(json_get(model, "model"), &label);
    text_cell(out, label.bytes);
    buffer_release(&label);
    cells(out, model, "lattice algorithm");
}

void csv_study_results(const cJSON *results, struct buffer *out)
{
    buffer_add(out, MODEL_HEADER "J,Jp,K,size,job,sweeps," OBSERVABLE_HEADER);
    const cJSON *models = json_get(results, "models"), *model, *row, *observable;
    cJSON_ArrayForEach(model, models) {
        const cJSON *rows = json_get(model, "table");
        cJSON_ArrayForEach(row, rows) {
            const cJSON *observables = json_get(row, "observables");
            cJSON_ArrayForEach(observable, observables) {
                model_cells(out, model);
                cells(out, json_get(model, "description"), "J Jp K");
                cells(out, row, "size job sweeps");
                observable_row(out, observable);
            }
        }
    }
}

void csv_study_exponents(const cJSON *results, struct buffer *out)
{
    buffer_add(out, MODEL_HEADER "exponent,value,error,exact,l_min,chi2,dof,level\n");
    const cJSON *models = json_get(results, "models"), *model, *exponent;
    cJSON_ArrayForEach(model, models) {
        const cJSON *exponents = json_get(model, "exponents");
        cJSON_ArrayForEach(exponent, exponents) {
            model_cells(out, model);
            text_cell(out, exponent->string);
            cells(out, exponent, "value error exact l_min chi2 dof level");
            end_row(out);
        }
    }
}

static void fit_rows(struct buffer *out, const cJSON *scan)
{
    const cJSON *fits = json_get(scan, "fits"), *fit, *parameter;
    cJSON_ArrayForEach(fit, fits) {
        if (json_get(scan, "model"))
            model_cells(out, scan);
        cells(out, fit, "l_min");
        const cJSON *parameters = json_get(fit, "parameters");
        cJSON_ArrayForEach(parameter, parameters)
            cells(out, parameter, "value error");
        cells(out, fit, "chi2 dof level");
        bool preferred =
            json_get_number(fit, "l_min") == json_get_number(json_get(scan, "preferred"), "l_min");
        buffer_add(out, preferred ? "true\n" : "false\n");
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
    buffer_add(out, "chi2,dof,level,preferred\n");
    if (!models)
        fit_rows(out, fits);
    cJSON_ArrayForEach(model, models)
        fit_rows(out, model);
}

void csv_correlation(const cJSON *correlation, struct buffer *out)
{
    buffer_add(out, "lag,rho,rho_error\n");
    const cJSON *rho = json_get(correlation, "rho")->child;
    const cJSON *error = json_get(correlation, "rho_error")->child;
    for (size_t lag = 0; rho && error; lag++, rho = rho->next, error = error->next) {
        buffer_printf(out, "%zu,", lag);
        cell(out, rho);
        cell(out, error);
        end_row(out);
    }
}

void csv_analysis(const cJSON *analysis, struct buffer *out)
{
    buffer_add(
        out,
        "name,samples,value,error,tau_int,tau_int_error,window,tau_exp,tau_exp_error,warnings\n");
    const cJSON *columns = json_get(analysis, "columns"),
                *warnings = json_get(analysis, "warnings");
    const cJSON *column, *warning;
    cJSON_ArrayForEach(column, columns) {
        cells(out, column, "name samples value error");
        cells(out, json_get(column, "tau_int"), "value error window");
        cells(out, json_get(column, "tau_exp"), "value error");
        const size_t start = out->size;
        cJSON_ArrayForEach(warning, warnings)
            if (strcmp(json_get_string(warning, "column"), json_get_string(column, "name")) == 0)
                buffer_printf(out, "%s%s", out->size > start ? " " : "",
                              json_get_string(warning, "code"));
        buffer_add(out, "\n");
    }
}
