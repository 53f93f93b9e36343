/* Reads an upload of any format into a frame. docs/tables.md lists the formats. */
#pragma once

#include "schema/table/frame_formats.h"

/* Fills a frame that is empty. `bytes` need not be terminated, and may be NULL if `size` is 0.
 * On success, each column in use has the rows that ?where= keeps: at least one. */
bool frame_read(const char *bytes, size_t size, const struct frame_request *request,
                struct frame *frame, struct error *error);
