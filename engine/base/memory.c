#include "engine/base/memory.h"

#include <stdlib.h>

void *must(void *pointer)
{
    if (!pointer)
        abort();
    return pointer;
}

void *allocate(size_t count, size_t size)
{
    return must(calloc(MAX(count, 1), size));
}

void *reallocate(void *pointer, size_t count, size_t size)
{
    return must(reallocarray(pointer, MAX(count, 1), size));
}
