/* The header of a NumPy file, whose data follow it in C order. */
#pragma once

#include <stdint.h>

#include "schema/buffer.h"

/* `type` is the Python text of the dtype, such as "'<f8'". */
void npy_add_header(struct buffer *out, const char *type, const uint64_t *shape, size_t rank);
