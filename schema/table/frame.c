#include "schema/table/frame.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <xxhash.h>

#include "engine/base/memory.h"
#include "schema/buffer.h"
#include "schema/table/number.h"

#define WORD_EXPONENT 900 /* puts the hashes of words far beyond any number that labels a row */

struct frame *frame_create(void)
{
    return allocate(1, sizeof(struct frame));
}

void frame_destroy(struct frame *frame)
{
    for (size_t i = 0; i < frame->column_count; i++) {
        free(frame->columns[i].values);
        free(frame->columns[i].replica_lengths);
    }
    doubts_release(&frame->doubts);
    free(frame->runs);
    free(frame);
}

bool frame_is_locator_name(struct span name)
{
    return span_is(name, "replica") || span_is(name, "sweep");
}

bool frame_is_row_index(const struct frame *frame, const struct frame_column *column)
{
    return column == frame->columns && !column->is_named &&
           (frame->has_index || column[1].is_named);
}

void frame_name_column(struct frame_column *column, struct span name)
{
    span_copy_printable(name, column->name, sizeof column->name);
    column->is_named = !span_is_empty(span_trim(span_of(column->name)));
    column->is_locator = frame_is_locator_name(name);
    if (!column->is_named)
        snprintf(column->name, sizeof column->name, "column_%zu", column->position);
}

struct frame_column *frame_add_column(struct frame *frame, struct span name, enum cell_part part,
                                      struct error *error)
{
    if (frame->column_count == LENGTH(frame->columns)) {
        error_set(error, ERROR_TOO_LARGE, NULL,
                  "there are too many columns; each row is one sample or point");
        return NULL;
    }
    struct frame_column *column = &frame->columns[frame->column_count++];
    column->part = part;
    column->position = column == frame->columns ? 1 : column[-1].position + (part != CELL_ERROR);
    frame_name_column(column, name);
    return column;
}

/* Taking one from a power of two flips all its bits: 0b100 & 0b011 is 0. */
static bool is_zero_or_power_of_two(size_t count)
{
    return (count & (count - 1)) == 0;
}

/* Returns `array`, perhaps moved, with room for one more than its `count` elements, or NULL. */
static void *make_room(void *array, size_t count, size_t size, struct error *error)
{
    if (is_zero_or_power_of_two(count) && !(array = reallocarray(array, MAX(2 * count, 1), size)))
        error_set(error, ERROR_SYSTEM, NULL, "not enough memory for this much data");
    return array;
}

bool frame_add_value(struct frame *frame, struct frame_column *column, double value,
                     struct error *error)
{
    if ((column->is_locator ? column->length : frame->value_count++) == FRAME_MAX_VALUES)
        return FAIL(error, ERROR_TOO_LARGE, "there are more than %d values", FRAME_MAX_VALUES);
    double *values = make_room(column->values, column->length, sizeof *values, error);
    if (!values)
        return false;
    column->values = values;
    values[column->length++] = value;
    return true;
}

bool frame_add_replica(struct frame_column *column, size_t length, struct error *error)
{
    if (column->replica_count == FRAME_MAX_REPLICAS)
        return FAIL(error, ERROR_TOO_LARGE, "there are more than %d replicas", FRAME_MAX_REPLICAS);
    column->replica_lengths =
        reallocate(column->replica_lengths, column->replica_count + 1, sizeof(size_t));
    column->replica_lengths[column->replica_count++] = length;
    return true;
}

bool frame_note_line(struct frame *frame, size_t row, size_t line, struct error *error)
{
    const struct line_run *last = frame->runs ? &frame->runs[frame->run_count - 1] : NULL;
    if (last && line - last->line == row - last->row)
        return true;
    struct line_run *runs = make_room(frame->runs, frame->run_count, sizeof *runs, error);
    if (!runs)
        return false;
    frame->runs = runs;
    runs[frame->run_count++] = (struct line_run){(uint32_t)row, (uint32_t)line};
    return true;
}

struct excerpt frame_place(const struct frame *frame, size_t row)
{
    size_t number = row + 1;
    for (size_t i = 0; i < frame->run_count && frame->runs[i].row <= row; i++)
        number = frame->runs[i].line + (row - frame->runs[i].row);
    struct excerpt place;
    snprintf(place.text, sizeof place.text, "%s %zu", frame->runs ? "line" : "row", number);
    return place;
}

void frame_add_doubt(struct frame *frame, const char *doubt)
{
    const char *earlier = doubt_message(&frame->doubts, WARNING_DOUBTFUL_COLUMNS);
    char both[DOUBT_MESSAGE_SIZE];
    const int length = snprintf(both, sizeof both, "%s%s%s", earlier ? earlier : "",
                                earlier ? "; also, " : "", doubt);
    if (earlier && length >= (int)sizeof both)
        return;
    doubts_remove(&frame->doubts, WARNING_DOUBTFUL_COLUMNS);
    doubt_add(&frame->doubts, WARNING_DOUBTFUL_COLUMNS, "%s", both);
}

double frame_label(struct span text)
{
    struct number number;
    if (number_read(text, &number) == NUMBER_OK)
        return number.value;
    return ldexp((double)XXH3_64bits(text.start, span_length(text)), WORD_EXPONENT);
}

bool frame_is_word(double label)
{
    return !(label < ldexp(1, WORD_EXPONENT));
}

struct excerpt frame_describe(double label)
{
    struct excerpt out = {"WORD"};
    if (!frame_is_word(label))
        snprintf(out.text, sizeof out.text, "%.15g", label);
    return out;
}

bool frame_count_rows(const struct frame *frame, size_t *out, struct error *error)
{
    const struct frame_column *first = NULL;
    for (const struct frame_column *column = frame->columns;
         column < frame->columns + frame->column_count; column++) {
        if (column->use == USE_NONE)
            continue;
        first = first ? first : column;
        if (column->replica_count > 1 || column->length != first->length)
            return FAIL(error, ERROR_INVALID,
                        "every column must be a flat list of the same length, but \"%s\" has %zu "
                        "values%s and \"%s\" has %zu",
                        EXCERPT(span_of(column->name)), column->length,
                        column->replica_count > 1 ? " in several lists" : "",
                        EXCERPT(span_of(first->name)), first->length);
    }
    *out = first ? first->length : 0;
    return *out > 0 || FAIL(error, ERROR_INVALID, "there is no data: the table has no rows");
}

enum match { MATCH_EXACT, MATCH_ANY_CASE, MATCH_POSITION, MATCH_COUNT };

/* Sets *first to the index of the first match. Both halves of 141.41(29) count as one. */
static size_t count_matches(const struct frame *frame, struct span word, enum match match,
                            size_t *first)
{
    size_t count = 0;
    for (size_t i = 0; i < frame->column_count; i++) {
        const struct frame_column *column = &frame->columns[i];
        const bool matches = match == MATCH_POSITION
                                 ? frame_label(word) == (double)column->position
                                 : span_is(word, column->name) &&
                                       (match == MATCH_ANY_CASE ||
                                        span_begins_with(word, column->name, span_length(word)));
        if (matches && count == 0)
            *first = i;
        count += matches && (count == 0 || column->position != frame->columns[*first].position);
    }
    return count;
}

struct frame_column *frame_find(struct frame *frame, struct span word, const char *parameter,
                                struct error *error)
{
    size_t count = 0, first = 0;
    for (enum match match = 0; match < MATCH_COUNT && count == 0; match++)
        count = count_matches(frame, span_trim(word), match, &first);
    if (count == 1)
        return &frame->columns[first];
    struct buffer list = {0};
    for (size_t i = 0; i < frame->column_count; i++)
        if (frame->columns[i].part != CELL_ERROR)
            buffer_printf(&list, ", %zu (%s)", frame->columns[i].position, frame->columns[i].name);
    error_set(error, ERROR_INVALID, parameter, "%s \"%s\"; give a name or a position out of%s",
              count ? "several columns are named" : "there is no column", EXCERPT(word),
              list.bytes + 1);
    buffer_release(&list);
    return NULL;
}

struct excerpt frame_reference(const struct frame *frame, const struct frame_column *column)
{
    const struct span name = span_of(column->name);
    struct excerpt reference = span_excerpt(name);
    size_t first;
    bool is_plain = column->is_named && span_is(name, reference.text) &&
                    count_matches(frame, name, MATCH_EXACT, &first) == 1;
    for (const char *at = name.start; at < name.end; at++)
        is_plain &= is_ascii_letter(*at) || (at > name.start && (is_digit(*at) || *at == '_'));
    if (!is_plain)
        snprintf(reference.text, sizeof reference.text, "%zu", column->position);
    return reference;
}
