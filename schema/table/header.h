/* Decides whether one line of text names the columns of a table. */
#pragma once

#include "schema/table/shape.h"

enum header_match {
    HEADER_NONE,   /* a title or a remark */
    HEADER_MISFIT, /* names, but not as many as there are columns */
    HEADER_FITS,
};

struct header {
    enum header_match match;
    struct text_line line;
    bool recognised;  /* it has names that mean something to the caller */
    bool has_index;   /* it leaves the first column, the index of a data frame, without a name */
    struct row names; /* if it fits, one for each cell of the typical row; some may be empty */
};

/* Whether it fits, and is not in a comment. Only rows belong below such a header. */
static inline bool header_is_plain(const struct header *header)
{
    return header->match == HEADER_FITS && !span_is_empty(header->line.content);
}

typedef bool name_test(struct span name);

/* Whether the line is ",0,1,2", as pandas writes it above an index and columns without names.
 * Above points, whose L cannot be 0, "0,1,2" counts too. If so, *out is that header. */
bool header_read_numbered(const struct text_line *line, const struct shape *shape,
                          struct header *out);

/* Reads the line's content, or its comment if it has none. */
void header_read(const struct text_line *line, const struct shape *shape, name_test *is_known,
                 struct header *out);
