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
    struct line line;
    bool recognised;  /* it has names that mean something to the caller */
    struct row names; /* if it fits, one for each cell of the typical row; some may be empty */
};

typedef bool name_test(struct span name);

/* Reads the line's content, or its comment if it has none. */
void header_read(const struct line *line, const struct shape *shape, name_test *is_known,
                 struct header *out);
