/* How far a multicanonical job's weights and round trips have come. */
#pragma once

#include "daemon/store/store.h"
#include "engine/update/multicanonical/weights.h"

/* From the checkpoint of each of its replicas. */
bool walk_load(struct store *store, int64_t job, uint32_t replicas, struct walk *out,
               struct error *error);
