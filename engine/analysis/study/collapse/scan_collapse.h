/* The collapse of one of a scan's quantities, from its reweighted curves. */
#pragma once

#include "engine/analysis/study/collapse/collapse.h"
#include "engine/analysis/study/transition.h"

/* `quantity` is as in track_create. `*transition` is an index, or SIZE_MAX for the first at which
 * the quantity's field orders, or else the first at which it collapses; it becomes the index taken,
 * or SIZE_MAX if there is none. `collapse` comes with just `held` set, and the caller frees its
 * points. Fails if the scan has no such quantity or transition, or the quantity does not scale. */
bool scan_collapse(const struct curves *curves, const struct transitions *transitions,
                   const char *quantity, size_t *transition, struct collapse *collapse,
                   struct error *error);
