/* The cells of a CSV row. Each ends in a comma, which csv_end_row turns into the line's end. */
#pragma once

#include <cjson/cJSON.h>

#include "schema/buffer.h"

/* Quotes the text as needed, and keeps a spreadsheet from taking it for a formula. */
void csv_text_cell(struct buffer *out, const char *text);

/* A string, a number or a boolean. Anything else, and NULL, gives an empty cell. */
void csv_cell(struct buffer *out, const cJSON *value);

/* The members named in a list such as "value error". */
void csv_cells(struct buffer *out, const cJSON *object, const char *names);

void csv_end_row(struct buffer *out);
