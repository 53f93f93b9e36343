/* What a user may state about a table, where the bytes alone are ambiguous. */
#pragma once

enum table_decimal { TABLE_DECIMAL_DETECT, TABLE_DECIMAL_POINT, TABLE_DECIMAL_COMMA };

struct table_options {
    enum table_decimal decimal; /* ?decimal=point|comma */
};
