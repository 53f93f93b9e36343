/* Sorts what stands above the rows of a table into titles and at most one header. A line that may
 * be a damaged row is never passed over as a title: the rows then begin with it. */
#pragma once

#include "schema/table/header.h"

/* Moves `lines` to the first row. header->match is HEADER_NONE if there is no header. */
void preamble_read(struct lines *lines, const struct shape *shape, name_test *is_known,
                   struct header *header);
