#include "schema/table/series_input.h"

#include <math.h>
#include <stdio.h>

#include "engine/base/memory.h"
#include "schema/table/frame_read.h"
#include "schema/table/replicas.h"
#include "schema/table/time_column.h"

/* A first row of 0, 1, 2 may be a header if it is the only one of these with a whole number. */
#define FRACTIONAL_ROWS 10

struct reader {
    struct series_input *input;
    const char *stated;                  /* ?columns=, or NULL */
    struct frame_column *labels, *sweep; /* the columns replica and sweep, or NULL */
};

static bool add_series(struct series_input *input, struct frame_column *column, struct error *error)
{
    for (size_t i = 0; i < input->count; i++)
        if (strcmp(input->columns[i].data->name, column->name) == 0)
            return FAIL(error, ERROR_INVALID, "two columns are named \"%s\"; choose with ?columns=",
                        EXCERPT(span_of(column->name)));
    if (input->count == SERIES_MAX_COLUMNS)
        return FAIL(error, ERROR_TOO_LARGE,
                    "there are more than %d columns; each column is one series, and each row one "
                    "sample",
                    SERIES_MAX_COLUMNS);
    column->use = USE_NUMBER;
    input->columns[input->count++].data = column;
    return true;
}

static bool choose_column(struct reader *reader, struct frame_column *column, struct error *error)
{
    const struct frame *frame = reader->input->frame;
    if (column->is_locator) {
        const bool is_sweep = span_is(span_of(column->name), "sweep");
        struct frame_column **slot = is_sweep ? &reader->sweep : &reader->labels;
        if (*slot)
            return FAIL(error, ERROR_INVALID, "two columns are named \"%s\"", column->name);
        *slot = column;
        column->use = is_sweep ? USE_NUMBER : USE_LABEL;
    } else if (reader->stated) {
        column->use = !column->is_text && time_column_is_likely(frame, column) ? USE_ANY : USE_NONE;
    } else if (!column->is_text) {
        return add_series(reader->input, column, error);
    } else if (!column->is_named && !column->is_fixed &&
               !frame->columns[frame->column_count - 1].is_named) {
        /* Only a header shows that words were meant as a column, and are no damaged row. */
        return FAIL(error, ERROR_SYNTAX,
                    "column %zu holds text; add a header that names the columns, or choose some "
                    "with ?columns=",
                    column->position);
    }
    return true;
}

static bool choose(struct frame *frame, void *context, struct error *error)
{
    struct reader *reader = context;
    for (size_t i = 0; i < frame->column_count; i++)
        if (!choose_column(reader, &frame->columns[i], error))
            return false;
    for (struct span rest = span_of(reader->stated ? reader->stated : ""); !span_is_empty(rest);) {
        struct frame_column *column =
            frame_find(frame, span_take_until(&rest, span_of(",")), "columns", error);
        if (!column || (!column->is_locator && !add_series(reader->input, column, error)))
            return false;
    }
    return reader->input->count > 0 ||
           FAIL(error, ERROR_INVALID, "there is no data: replica, sweep and text are not series");
}

/* pandas calls the columns of a bare array 0, 1, 2 and so on, which reads like a sample. */
static bool begins_like_pandas(const struct frame *frame)
{
    for (size_t i = 0; i < frame->column_count; i++) {
        const struct frame_column *column = &frame->columns[i];
        if (!frame->runs || column->is_named ||
            (column->use != USE_NONE && column->length < FRACTIONAL_ROWS))
            return false;
        for (size_t row = 0; column->use != USE_NONE && row < FRACTIONAL_ROWS; row++)
            if (row == 0 ? column->values[0] != (double)i
                         : column->values[row] == floor(column->values[row]))
                return false;
    }
    return true;
}

/* A lone 0 may well be a sample, so it is kept, and draws a warning only if it stands out. */
static void review_first_row(struct frame *frame)
{
    const struct frame_column *first = frame->columns;
    size_t negative = 0;
    for (size_t row = 1; row < first->length; row++)
        negative += first->values[row] < 0;
    if (frame->column_count == 1 && negative > 0 && negative < first->length - 1)
        return;
    doubt_add(&frame->doubts, WARNING_DOUBTFUL_COLUMNS,
              "%s looks like the header that pandas writes for columns without names, and is %s",
              PLACE(frame, 0),
              frame->column_count == 1 ? "read as a sample; if it is none, start it with #"
                                       : "left out; if it is a sample, put a header above it");
    for (size_t i = 0; frame->column_count > 1 && i < frame->column_count; i++) {
        struct frame_column *column = &frame->columns[i];
        if (column->use == USE_NONE)
            continue;
        column->replica_lengths[0] = --column->length;
        memmove(column->values, column->values + 1, column->length * sizeof *column->values);
    }
}

/* Whether two rows agree in every series that is not time. */
static bool are_same_rows(const struct series_input *input, size_t a, size_t b)
{
    for (const struct series_column *column = input->columns;
         column < input->columns + input->count; column++)
        if (!column->is_time && MAX(a, b) < column->data->length &&
            column->data->values[a] != column->data->values[b])
            return false;
    return true;
}

/* Time that starts afresh, with other data, marks another run and not a repetition. */
static bool check_order(const struct reader *reader, const struct frame_column *time,
                        struct error *error)
{
    struct frame *frame = reader->input->frame;
    const double *values = time->values;
    bool has_restarted = false;
    for (size_t replica = 0, start = 0; replica < time->replica_count;
         start += time->replica_lengths[replica++])
        for (size_t i = start + 1; i < start + time->replica_lengths[replica]; i++) {
            if (values[i] > values[i - 1])
                continue;
            const bool restarts = time != reader->sweep && values[i] == values[start] &&
                                  !are_same_rows(reader->input, start, i);
            if (restarts && has_restarted)
                continue;
            const size_t row =
                reader->labels ? replicas_row(reader->labels, replica, i - start) : i;
            error_set(error, ERROR_INVALID, NULL,
                      "%s: %.60s %.15g follows %.60s %.15g%s; put the rows in order of time, "
                      "without those that a resumed run wrote twice, or tell separate runs apart "
                      "with a column named replica",
                      PLACE(frame, row), time->name, values[i], time->name, values[i - 1],
                      reader->labels ? " in its replica" : "");
            if (!restarts)
                return false;
            doubt_add(&frame->doubts, WARNING_DOUBTFUL_COLUMNS, "%.400s", error->message);
            has_restarted = true;
        }
    return true;
}

/* One even column of time is enough: another beside it may be the time on the clock. */
static void review_steps(struct frame *frame, const bool *is_time)
{
    char doubt[DOUBT_MESSAGE_SIZE] = "";
    for (size_t i = frame->column_count; i-- > 0;) {
        if (!is_time[i])
            continue;
        const struct uneven_steps steps = time_column_uneven_steps(&frame->columns[i]);
        if (!steps.matter)
            return;
        snprintf(doubt, sizeof doubt,
                 "the steps of \"%s\" are uneven: %zu of %zu differ from %g, first from %.15g to "
                 "%.15g; all rows weigh the same in the mean, and the autocorrelation times count "
                 "rows, so they cannot be turned into time; for that, send evenly spaced rows",
                 EXCERPT(span_of(frame->columns[i].name)), steps.count, steps.total, steps.usual,
                 steps.first_from, steps.first_to);
    }
    if (*doubt)
        frame_add_doubt(frame, doubt);
}

static bool review_time(const struct reader *reader, struct error *error)
{
    struct series_input *input = reader->input;
    const struct frame *frame = input->frame;
    bool is_time[ROW_MAX_CELLS], all_are_time = true;
    for (size_t i = 0; i < frame->column_count; i++) {
        const struct frame_column *column = &frame->columns[i];
        is_time[i] =
            column == reader->sweep ||
            (column->use != USE_NONE && column != reader->labels && time_column_is(frame, column));
    }
    for (size_t i = 0; i < input->count; i++) {
        bool *own = &is_time[input->columns[i].data - frame->columns];
        *own &= !all_are_time || i + 1 < input->count; /* something must be left to analyse */
        all_are_time &= input->columns[i].is_time = *own;
    }
    for (size_t i = 0; i < frame->column_count; i++)
        if (is_time[i] && !check_order(reader, &frame->columns[i], error))
            return false;
    review_steps(input->frame, is_time);
    return true;
}

bool series_input_read(const char *bytes, size_t size, const struct table_options *options,
                       struct series_input *out, struct error *error)
{
    *out = (struct series_input){.has_text = !options->columns, .frame = frame_create()};
    struct reader reader = {.input = out, .stated = options->columns};
    const struct frame_request request = {options, false, frame_is_locator_name, choose, &reader};
    size_t row_count;
    if (!frame_read(bytes, size, &request, out->frame, error) ||
        ((reader.labels || reader.sweep) && !frame_count_rows(out->frame, &row_count, error)) ||
        !replicas_split(out->frame, reader.labels, error) || !review_time(&reader, error)) {
        series_input_release(out);
        return false;
    }
    if (begins_like_pandas(out->frame) && !time_column_is(out->frame, out->frame->columns))
        review_first_row(out->frame);
    return true;
}

void series_input_release(struct series_input *input)
{
    frame_destroy(input->frame);
    *input = (struct series_input){0};
}
