/* Gives up a long computation that nobody waits for any more. A thread says how to find that out,
 * and the loops that can run long ask as they go. A thread that says nothing never gives up. */
#pragma once

#include "engine/base/error.h"

/* Starts afresh, for the calling thread. `is_unwanted` must be cheap, and may be NULL. */
void abandon_when(bool (*is_unwanted)(void *context), void *context);

/* Fails with ERROR_SYSTEM if the work is unwanted, and from then on always. */
bool abandon_check(struct error *error);

/* Whether a check has failed. Some analyses turn a failure into a warning, so nothing that was
 * computed since may be kept or shown. */
bool abandon_has_begun(void);
