/* Sorts what stands above the rows of a table into titles and at most one header. A line that may
 * be a damaged row is never passed over as a title: the rows then begin with it. */
#pragma once

#include "schema/table/header.h"

enum line_kind { LINE_IGNORED, LINE_COMMENT, LINE_TEXT, LINE_DOUBTFUL, LINE_ROW };

/* A doubtful line may be a title or a damaged row. Rules and settings are ignored. */
enum line_kind line_classify(const struct text_line *line, const struct shape *shape);

/* Moves `lines` to the first row. header->match is HEADER_NONE if there is no header. */
void preamble_read(struct lines *lines, const struct shape *shape, name_test *is_known,
                   struct header *header);
