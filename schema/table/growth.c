#include "schema/table/growth.h"

#include <stdlib.h>

#include "engine/base/memory.h"

/* Taking one from a power of two flips all its bits: 0b100 & 0b011 is 0. */
static bool is_zero_or_power_of_two(size_t count)
{
    return (count & (count - 1)) == 0;
}

void *growth_make_room(void *array, size_t count, size_t size, struct error *error)
{
    if (!is_zero_or_power_of_two(count))
        return array;
    void *grown = reallocarray(array, MAX(2 * count, 1), size);
    if (!grown)
        growth_fail(error);
    return grown;
}

bool growth_fail(struct error *error)
{
    return FAIL(error, ERROR_SYSTEM, "not enough memory for this much data");
}
