/* Allocation. Small and bounded requests use these functions, which abort when memory is gone:
 * everything acknowledged is already on disk. Requests that grow with a lattice or an upload
 * call malloc and report ERROR_SYSTEM instead. Release everything with free. */
#pragma once

#include <stddef.h>
#include <sys/param.h> /* MIN and MAX */

#define ALWAYS_INLINE inline __attribute__((always_inline))
#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* Returns `pointer`, and aborts if it is NULL. For the results of libraries' allocators. */
void *must(void *pointer) __attribute__((returns_nonnull));

/* Zeroed. A count of 0 is fine. */
void *allocate(size_t count, size_t size) __attribute__((malloc, returns_nonnull));
void *reallocate(void *pointer, size_t count, size_t size) __attribute__((returns_nonnull));
