/* Takes the census of a move's clusters on the general path. */
#pragma once

#include "engine/measure/census.h"
#include "engine/update/graph/network.h"

/* Call it once the move has turned its clusters. It overwrites the network's
 * scratch and marks. */
struct census network_census(struct network *network, size_t move);
