#include "schema/table/series_input.h"

#include <stdlib.h>

#include "schema/table/json_scan.h"
#include "schema/table/series_list.h"
#include "schema/table/text.h"

bool series_input_read(const char *bytes, size_t size, const struct table_options *options,
                       struct series_input *out, struct error *error)
{
    *out = (struct series_input){0};
    struct text text;
    if (!text_decode(bytes, size, &text, error))
        return false;
    struct series_list list = {0};
    bool ok = json_scan_applies(text.span) ? series_json_read(text.span, &list, error)
                                           : series_text_read(text.span, options, &list, error);
    text_release(&text);
    if (ok)
        *out = list.input;
    else
        series_input_release(&list.input);
    return ok;
}

void series_input_release(struct series_input *input)
{
    for (size_t i = 0; i < input->column_count; i++) {
        free(input->columns[i].name);
        free(input->columns[i].values);
        free(input->columns[i].replica_lengths);
    }
    free(input->columns);
    for (size_t i = 0; i < input->text_count; i++)
        free(input->text_names[i]);
    free(input->text_names);
    *input = (struct series_input){0};
}
