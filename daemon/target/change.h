/* A PATCH of a target. */
#pragma once

#include "daemon/store/store.h"
#include "schema/resource.h"

/* Reads the PATCH's `target` over the one that the resource has, if any, and checks that its jobs
 * can give what it names. */
bool target_read_change(struct store *store, struct resource resource, const cJSON *json,
                        struct target_spec *out, struct error *error);
