/* What a user may state about a table, and the limit that the route sets. */
#pragma once

#include <stddef.h>

enum table_decimal { TABLE_DECIMAL_DETECT, TABLE_DECIMAL_POINT, TABLE_DECIMAL_COMMA };

struct table_options {
    enum table_decimal decimal; /* ?decimal=point|comma */
    const char *columns;        /* ?columns=L,chi,3 or NULL */
    const char *where;          /* ?where=T=2.27,L>8 or NULL */
    size_t table;               /* ?table=2, or 0 */
    size_t max_bytes;           /* of a compressed upload, once it is inflated */
};
