#include "api/handlers/table_request.h"

#include "api/footprint.h"
#include "api/handlers/handlers.h"
#include "engine/base/memory.h"
#include "schema/report/column_report.h"

bool request_table_options(const struct request *request, size_t max_bytes,
                           struct table_options *out, struct error *error)
{
    static const char *const marks[] = {[TABLE_DECIMAL_DETECT] = "detect",
                                        [TABLE_DECIMAL_POINT] = "point",
                                        [TABLE_DECIMAL_COMMA] = "comma"};
    size_t mark = TABLE_DECIMAL_DETECT;
    int64_t table = 0;
    const bool ok = request_choice(request, "decimal", NAMES(marks, LENGTH(marks)), &mark, error) &&
                    request_integer(request, "table", 1, INT32_MAX, &table, error);
    const char *columns = request_parameter(request, "columns");
    *out = (struct table_options){.decimal = (enum table_decimal)mark,
                                  .columns = columns && *columns ? columns : NULL,
                                  .where = request_parameter(request, "where"),
                                  .table = (size_t)table,
                                  .max_bytes = MIN(max_bytes, footprint_max_body(request))};
    return ok;
}

bool request_points(const struct request *request, const struct role_list *roles,
                    struct point_input *out, struct error *error)
{
    struct table_options options;
    return request_table_options(request, MAX_TABLE_BYTES, &options, error) &&
           point_input_read(request->body, request->body_size, &options, roles, out, error);
}

cJSON *finish_points(struct point_input *input, cJSON *document, struct error *error)
{
    const char *doubt = doubt_message(&input->frame->doubts, WARNING_DOUBTFUL_COLUMNS);
    if (document)
        report_point_columns(document, input);
    else if (doubt && !error->field[0])
        error_set(error, error->kind, NULL, "%s; %s", error->message, doubt);
    point_input_release(input);
    return document;
}
