/* Reads a table without choosing among its columns, so that a user can see them and then choose. */
#pragma once

#include "schema/table/frame.h"
#include "schema/table/options.h"

/* `points` is as in struct frame_request. It succeeds as soon as the columns are known, and the
 * frame then holds the rows before the first that cannot be read. The caller destroys the frame. */
struct frame *column_listing_read(const char *bytes, size_t size,
                                  const struct table_options *options, bool points,
                                  struct error *error);
