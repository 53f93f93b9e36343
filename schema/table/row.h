/* One line cut into cells. The cells point into the line. */
#pragma once

#include "schema/table/span.h"

#define ROW_MAX_CELLS 512

#define SEPARATOR_NONE '\0' /* a single column */
#define SEPARATOR_SPACE ' ' /* any run of spaces and tabs */

/* Every separator, with those first that are least likely to mean something else. */
#define SEPARATORS ";\t|, "

/* A value written with its error, such as 141.41(29), can take two cells with the same text. */
enum cell_part { CELL_WHOLE, CELL_VALUE, CELL_ERROR };

struct cell {
    struct span text; /* without padding or enclosing quotes */
    enum cell_part part;
};

struct row {
    size_t count;  /* with empty cells at the end */
    size_t used;   /* without them */
    size_t filled; /* without any empty cells */
    bool too_wide; /* text beyond the last of `cells` was left out */
    struct cell cells[ROW_MAX_CELLS];
};

/* With `pairs`, a value written with its error takes two cells. */
void row_split(struct span content, char separator, bool pairs, struct row *out);

/* How many cells pass the test. */
size_t row_count_if(const struct row *row, bool (*test)(struct span text));

/* An empty span beyond the end of the row. */
struct span row_text(const struct row *row, size_t index);
