/* Arrays that grow with an upload. */
#pragma once

#include <stddef.h>

#include "engine/base/error.h"

/* Returns `array`, perhaps moved, with room for one more than its `count` elements. The capacity
 * follows from the count, so the array must have grown by this function alone. On failure returns
 * NULL, and `array` is still the caller's. */
void *growth_make_room(void *array, size_t count, size_t size, struct error *error);

/* Reports ERROR_SYSTEM, and returns false. */
bool growth_fail(struct error *error);
