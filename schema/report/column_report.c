#include "schema/report/column_report.h"

#include "engine/analysis/statistics/series/column.h"
#include "engine/base/memory.h"

enum { TRACE_POINTS = 1000, LISTED_ROWS = 5 };

/* `column` may be NULL. */
static void append_warnings(cJSON *document, const struct doubts *doubts, const char *column)
{
    cJSON *all = cJSON_GetObjectItemCaseSensitive(document, "warnings");
    report_more_warnings(all ? all : json_put_array(document, "warnings"), doubts,
                         column ? "column" : NULL, column);
}

static cJSON *report_column(cJSON *columns, const struct series_column *column,
                            const struct column_analysis *analysis)
{
    cJSON *json = json_put_object(columns, NULL);
    json_put_string(json, "name", column->data->name);
    if (column->is_time)
        json_put_bool(json, "time", true);
    json_put_count(json, "samples", analysis->samples);
    json_put_number(json, "value", analysis->mean.value);
    json_put_number(json, "error", analysis->mean.error);
    report_tau_int(json, &analysis->tau_int);
    report_tau_exp(json, &analysis->tau_exp, true);
    return json;
}

static void report_trace(cJSON *parent, const struct frame_column *column)
{
    const size_t stride = howmany(column->length, TRACE_POINTS);
    cJSON *trace = json_put_object(parent, "trace");
    json_put_count(trace, "stride", stride);
    cJSON *values = json_put_array(trace, "values");
    for (size_t i = 0; i < column->length; i += stride)
        json_put_number(values, NULL, column->values[i]);
}

cJSON *report_series(const struct series_input *input, double window_factor, bool with_curves)
{
    const struct frame *frame = input->frame;
    cJSON *document = json_object(), *columns = json_put_array(document, "columns");
    for (size_t i = 0; i < input->count; i++) {
        const struct frame_column *data = input->columns[i].data;
        const bool is_drawn = with_curves && !input->columns[i].is_time;
        struct column_analysis analysis;
        struct rho_lags lags;
        column_analyse(data->values, data->replica_lengths, data->replica_count, window_factor,
                       &analysis, is_drawn ? &lags : NULL);
        cJSON *json = report_column(columns, &input->columns[i], &analysis);
        if (is_drawn) {
            report_trace(json, data);
            report_rho_lags(json, &lags);
            rho_lags_release(&lags);
        }
        if (!input->columns[i].is_time) {
            append_warnings(document, &analysis.doubts, data->name);
            append_warnings(document, &frame->doubts, data->name);
        }
        doubts_release(&analysis.doubts);
    }
    struct doubts text = {0};
    doubt_add(&text, WARNING_TEXT_COLUMN,
              "this column holds text, and is left out; if it tells chains apart, name it replica");
    for (const struct frame_column *column = frame->columns;
         column < frame->columns + frame->column_count; column++)
        if (input->has_text && column->is_text && !column->is_locator && !column->is_fixed)
            append_warnings(document, &text, column->name);
    doubts_release(&text);
    return document;
}

static void report_first_cells(cJSON *list, const struct frame_column *column)
{
    for (size_t row = 0; row < MIN(column->length, LISTED_ROWS); row++)
        json_put_number(list, NULL, frame_is_word(column->values[row]) ? NAN : column->values[row]);
}

cJSON *report_column_listing(const struct frame *frame)
{
    cJSON *document = json_object(), *json = NULL;
    json_put_count(document, "rows", frame->columns[0].length);
    if (frame->table_count > 0)
        json_put_count(document, "tables", frame->table_count);
    cJSON *columns = json_put_array(document, "columns");
    for (const struct frame_column *column = frame->columns;
         column < frame->columns + frame->column_count; column++) {
        if (json && column->part == CELL_ERROR) {
            report_first_cells(json_put_array(json, "first_errors"), column);
            continue;
        }
        json = json_put_object(columns, NULL);
        json_put_string(json, "name", column->is_named ? column->name : NULL);
        json_put_count(json, "position", column->position);
        json_put_bool(json, "text", column->is_text);
        report_first_cells(json_put_array(json, "first"), column);
    }
    return document;
}

void report_point_columns(cJSON *document, const struct point_input *input)
{
    static const char *const keys[ROLE_COUNT] = {"size", "coupling", "value", "error"};
    cJSON *columns = json_put_object(document, "columns");
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        const struct frame_column *column = input->choice.columns[role];
        if (!column)
            continue;
        const struct frame_column *named =
            column - (column->part == CELL_ERROR && !column->is_named);
        cJSON *json = json_put_object(columns, keys[role]);
        json_put_string(json, "name", named->is_named ? named->name : NULL);
        json_put_count(json, "position", column->position);
        if (role == ROLE_ERROR && input->error_share > 0)
            json_put_string(json, "relative", input->error_share < 1 ? "percent" : "fraction");
    }
    append_warnings(document, &input->frame->doubts, NULL);
}
