/* The pieces that all text for a terminal is made of. Text is whole lines, with no escape codes. */
#pragma once

#include <cjson/cJSON.h>
#include <stdint.h>

#include "schema/export/label.h"
#include "schema/export/utf8.h"
#include "schema/json/read.h"

#define WHOLE SIZE_MAX /* for utf8_add_printable */

/* Aligns a table, and empties it. Its cells are parted by tabs and its rows by line feeds, and its
 * first row is the header. A column with only blanks and "-" below the header is left out, and so
 * is a table without rows. `sides` has an 'r' for each column that is flush right; it may end
 * early. */
void plain_table(struct buffer *table, const char *sides, struct buffer *out);

/* The same as a paragraph of its own; see plain_gap. */
void plain_table_apart(struct buffer *table, const char *sides, struct buffer *out);

/* Each starts a cell. A missing number is "-". */
void plain_estimate_cell(struct buffer *table, const cJSON *estimate);
void plain_number_cell(struct buffer *table, int digits, double value);

/* Two cells: a fit's "l_min", and its "chi2" over its "dof". */
void plain_quality_cells(struct buffer *table, const cJSON *fit);

/* A row for each estimate among an object's members. */
void plain_estimate_rows(struct buffer *table, const cJSON *object);

/* Starts a line of a heading, such as "model    ". */
void plain_label(const char *label, struct buffer *out);

/* A whole such line, for text that may be a user's. Nothing if the text is empty. */
void plain_labelled(const char *label, const char *text, struct buffer *out);

/* Ends what stands before with an empty line, unless it has one or there is nothing. */
void plain_gap(struct buffer *out);

/* "0.02 s", "35 s", "4 min 10 s", "2 h 5 min", "3 days 4 h". */
void plain_duration(double seconds, struct buffer *out);

/* Warnings cast doubt on the numbers. Notes only explain a missing or rough extra. Both print
 * a paragraph from the `warnings` of `parent`, or nothing. */
void plain_warnings(const cJSON *parent, struct buffer *out);
void plain_notes(const cJSON *parent, struct buffer *out);

/* Adds the codes of the warnings of `parent` to an object, as the names of its members. One about a
 * single exponent casts no doubt on the rest, so it adds that exponent instead. */
void plain_collect_warnings(const cJSON *parent, cJSON *codes);

/* A last line that names those, since a terminal shows only the end of a long text. */
void plain_recall_warnings(const cJSON *codes, struct buffer *out);

static inline bool has_value(const cJSON *estimate)
{
    return cJSON_IsNumber(json_get(estimate, "value"));
}
