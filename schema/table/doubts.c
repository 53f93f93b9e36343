#include "schema/table/doubts.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "engine/base/memory.h"

static bool is_whole(const struct frame_column *column)
{
    for (size_t row = 0; row < column->length; row++)
        if (column->values[row] != floor(column->values[row]))
            return false;
    return true;
}

static bool errors_exceed_values(const struct role_choice *choice, size_t row_count)
{
    for (size_t row = 0; row < row_count; row++)
        if (choice->columns[ROLE_ERROR]->values[row] <=
            fabs(choice->columns[ROLE_VALUE]->values[row]))
            return false;
    return true;
}

static const char *find_doubt(const struct frame *frame, const struct role_choice *choice,
                              size_t row_count)
{
    const enum certainty *certainty = choice->certainty;
    const struct frame_column *size = choice->columns[ROLE_SIZE];
    if (certainty[ROLE_SIZE] == UNRELATED && role_judge(frame, size, ROLE_COUPLING) != UNRELATED)
        return "the column read as L is named like a coupling or a temperature";
    if (certainty[ROLE_SIZE] != CERTAIN && !is_whole(size))
        return "the column read as L has numbers that are not whole";
    /* Words of which none suits a role may be a title, and say nothing. */
    if (certainty[ROLE_ERROR] == UNRELATED && choice->columns[ROLE_ERROR]->is_named &&
        (certainty[ROLE_SIZE] != UNRELATED || certainty[ROLE_VALUE] != UNRELATED))
        return "no column is named as an error";
    if (certainty[ROLE_ERROR] != CERTAIN && errors_exceed_values(choice, row_count))
        return "every error is larger than its value";
    return choice->is_guess ? "the names allow another reading" : NULL;
}

/* Another column with a claim to be L, if one was chosen for its name: "size" may be that of a
 * cluster. Sizes with fractions and no such rival are left alone, as L may be sqrt(N). */
static struct frame_column *find_rival(struct frame *frame, const struct role_choice *choice)
{
    const struct frame_column *size = choice->columns[ROLE_SIZE];
    if (choice->stated || choice->certainty[ROLE_SIZE] == UNRELATED)
        return NULL;
    const bool has_fractions = !is_whole(size);
    for (struct frame_column *column = frame->columns;
         column < frame->columns + frame->column_count; column++) {
        const bool is_value = column == choice->columns[ROLE_VALUE];
        const bool is_named_so = role_judge(frame, column, ROLE_SIZE) != UNRELATED;
        if ((is_value || column->use == USE_ANY) && column->part == CELL_WHOLE &&
            !column->is_text &&
            (has_fractions ? is_value || is_named_so : is_value && is_named_so && column < size) &&
            is_whole(column))
            return column;
    }
    return NULL;
}

static void warn_of_rival(struct frame *frame, const struct role_choice *choice,
                          struct frame_column *rival)
{
    struct frame_column *size = choice->columns[ROLE_SIZE];
    struct role_choice other = *choice;
    other.columns[ROLE_SIZE] = rival;
    if (rival == choice->columns[ROLE_VALUE])
        other.columns[ROLE_VALUE] = size;
    char doubt[4 * sizeof(struct references)];
    snprintf(doubt, sizeof doubt,
             "\"%s\" was read as L, but %s; read \"%s\" as L with ?columns=%s, or confirm this "
             "reading with ?columns=%s",
             EXCERPT(span_of(size->name)),
             is_whole(size) ? "the column read as the value is named like a size too"
                            : "sizes are whole numbers, and its numbers are not whole",
             EXCERPT(span_of(rival->name)), REFERENCES(frame, &other), REFERENCES(frame, choice));
    frame_add_doubt(frame, doubt);
}

/* Whether the column differs anywhere from the row that `first` gives, or else from row 0. */
static bool varies(const struct frame_column *column, const size_t *first)
{
    for (size_t row = 1; row < column->length; row++)
        if (column->values[row] != column->values[first ? first[row] : 0])
            return true;
    return false;
}

/* Whether a column without a role tells apart rows that must not be read as one data set.
 * `first` gives for each row the first one at the same L and coupling. */
static bool is_pooled(const struct frame *frame, const struct role_choice *choice,
                      const struct frame_column *column, const size_t *first)
{
    if (column->use != USE_ANY || role_is_bookkeeping(column) ||
        frame_is_row_index(frame, column) || role_judge(frame, column, ROLE_VALUE) == CERTAIN ||
        role_judge(frame, column, ROLE_ERROR) == CERTAIN)
        return false;
    const bool is_coupling = role_judge(frame, column, ROLE_COUPLING) != UNRELATED;
    return varies(column, is_coupling && !choice->stated ? NULL : first);
}

static void review_pooling(struct frame *frame, const struct role_choice *choice, size_t row_count)
{
    const double *sizes = choice->columns[ROLE_SIZE]->values;
    const double *couplings =
        choice->columns[ROLE_COUPLING] ? choice->columns[ROLE_COUPLING]->values : sizes;
    size_t *first = allocate(row_count, sizeof *first);
    for (size_t row = 0; row < row_count; row++)
        while (sizes[first[row]] != sizes[row] || couplings[first[row]] != couplings[row])
            first[row]++;
    for (const struct frame_column *column = frame->columns;
         column < frame->columns + frame->column_count; column++)
        if (is_pooled(frame, choice, column, first))
            doubt_add(&frame->doubts, WARNING_DOUBTFUL_COLUMNS,
                      "the column \"%s\" varies, but all rows are read as one data set; choose "
                      "some, as with ?where=%s=%s",
                      EXCERPT(span_of(column->name)), REFERENCE(frame, column),
                      frame_describe(column->values[0]).text);
    free(first);
}

void doubts_review(struct frame *frame, const struct role_choice *choice, size_t row_count)
{
    review_pooling(frame, choice, row_count);
    const char *doubt = find_doubt(frame, choice, row_count);
    struct frame_column *rival = find_rival(frame, choice);
    if (rival)
        warn_of_rival(frame, choice, rival);
    else if (doubt)
        doubt_add(&frame->doubts, WARNING_DOUBTFUL_COLUMNS,
                  "%s were read as %s, but %s; confirm that with ?columns=%s, or list the right "
                  "columns there",
                  REFERENCES(frame, choice), choice->list->description, doubt,
                  REFERENCES(frame, choice));
}
