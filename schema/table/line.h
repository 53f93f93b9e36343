/* Lines of a text table, with any line ends, split from their comments. */
#pragma once

#include "schema/table/span.h"

struct text_line {
    size_t number;       /* from 1 */
    struct span content; /* empty if the line has only spaces, separators and empty quotes */
    struct span comment; /* what follows the #, or a % or // that begins the line */
};

/* A position in the text. Copy it to look ahead. */
struct lines {
    struct span rest;
    size_t passed;
};

/* Returns false at the end of the text. A line runs on through a line end within quotes.
 * One that begins with @, an instruction to xmgrace, has neither content nor comment. */
bool lines_next(struct lines *lines, struct text_line *out);

/* The same, but passes over lines without content. */
bool lines_next_filled(struct lines *lines, struct text_line *out);

/* The line's content, or its comment if it has none. */
struct span line_text(const struct text_line *line);

/* How many line ends the text has. */
size_t line_end_count(struct span text);

/* The quote that closes the cell which `text` opens, or NULL if it opens none. */
const char *line_closing_quote(struct span text);
