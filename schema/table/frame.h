/* A user's table as columns of doubles, whatever its format. Every reader of a format fills one,
 * and both points and series are taken from it. */
#pragma once

#include <stdint.h>

#include "engine/analysis/statistics/doubt.h"
#include "engine/base/error.h"
#include "schema/table/row.h"

#define FRAME_NAME_SIZE 256
#define FRAME_MAX_REPLICAS 4096
#define FRAME_MAX_VALUES 50000000

enum column_use {
    USE_NONE,
    USE_ANY,    /* whatever the cells hold, as by frame_label */
    USE_LABEL,  /* words or finite numbers */
    USE_NUMBER, /* finite numbers */
    USE_VALUE,  /* the same, or the first half of 141.41(29) */
    USE_ERROR,  /* the same, or the second half */
};

struct frame_column {
    char name[FRAME_NAME_SIZE]; /* valid UTF-8; "column_1" and so on unless it is named */
    bool is_named;
    bool is_text;
    bool is_fixed;       /* ?where= leaves it one value */
    bool is_locator;     /* it is named replica or sweep, and does not count towards the limit */
    size_t position;     /* from 1; both halves of 141.41(29) have the same */
    enum cell_part part; /* in a typical row */
    enum column_use use;
    size_t length;
    double *values;
    size_t replica_count; /* 0 until it is split into replicas */
    size_t *replica_lengths;
};

struct frame {
    size_t column_count;
    struct frame_column columns[ROW_MAX_CELLS];
    bool has_index;     /* the header marks the first column as the index of a data frame */
    bool has_axis;      /* the file marks the first column as the x axis of a plot */
    size_t table_count; /* in the file, if there are several to choose from; else 0 */
    size_t value_count;
    size_t run_count;
    struct line_run {
        uint32_t row, line;
    } * runs; /* of rows on successive lines of a text table */
    struct doubts doubts;
};

/* The caller destroys the result, which is empty. */
struct frame *frame_create(void);
void frame_destroy(struct frame *frame);

/* Whether the name is replica or sweep, which say where a row belongs. */
bool frame_is_locator_name(struct span name);

/* Whether it is the first column and alone has no name, like the index of pandas or R. */
bool frame_is_row_index(const struct frame *frame, const struct frame_column *column);

/* Appends a column, which has no name if `name` is blank. Returns NULL if there are too many. */
struct frame_column *frame_add_column(struct frame *frame, struct span name, enum cell_part part,
                                      struct error *error);
void frame_name_column(struct frame_column *column, struct span name);

/* These fail at a limit, or for lack of memory. The caller adds the place to the message. */
bool frame_add_value(struct frame *frame, struct frame_column *column, double value,
                     struct error *error);
bool frame_add_replica(struct frame_column *column, size_t length, struct error *error);
bool frame_note_line(struct frame *frame, size_t row, size_t line, struct error *error);

/* Warns of doubtful columns, or adds to that warning if there is one and it has room. */
void frame_add_doubt(struct frame *frame, const char *doubt);

/* The number that the text spells, or else a huge one that stands for that word. */
double frame_label(struct span text);

bool frame_is_word(double label);

/* The reverse of frame_label, for messages. A word comes back as "WORD". */
struct excerpt frame_describe(double label);

/* Fails unless the columns in use are flat and equally long, and not empty. */
bool frame_count_rows(const struct frame *frame, size_t *out, struct error *error);

/* "line 7", or "row 7" if the format has no lines. It lasts until the end of the statement. */
#define PLACE(frame, row) (frame_place(frame, row).text)
struct excerpt frame_place(const struct frame *frame, size_t row);

/* The column with this name or position. Otherwise returns NULL, and blames `parameter`. */
struct frame_column *frame_find(struct frame *frame, struct span word, const char *parameter,
                                struct error *error);

/* How to refer to the column in a URL: by name if that is plain and unique, else by position. */
#define REFERENCE(frame, column) (frame_reference(frame, column).text)
struct excerpt frame_reference(const struct frame *frame, const struct frame_column *column);
