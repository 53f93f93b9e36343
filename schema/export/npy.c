#include "schema/export/npy.h"

#include <inttypes.h>

enum { ALIGNMENT = 64 };

/* Version 1.0 of the format: a signature, the header's length, and a Python dictionary. */
void npy_add_header(struct buffer *out, const char *type, const uint64_t *shape, size_t rank)
{
    static const char signature[] = "\x93NUMPY\x01\x00..";
    const size_t start = out->size, prefix = sizeof signature - 1;
    buffer_append(out, signature, prefix);
    buffer_printf(out, "{'descr': %s, 'fortran_order': False, 'shape': (", type);
    for (size_t i = 0; i < rank; i++)
        buffer_printf(out, "%" PRIu64 ",", shape[i]);
    buffer_add(out, "), }");
    buffer_printf(out, "%*s\n", (int)(ALIGNMENT - 1 - (out->size - start) % ALIGNMENT), "");
    const size_t length = out->size - start - prefix;
    out->bytes[start + prefix - 2] = (char)(length & 0xff);
    out->bytes[start + prefix - 1] = (char)(length >> 8);
}
