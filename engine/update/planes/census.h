/* Takes the census of a move's clusters on planes of bits. */
#pragma once

#include "engine/measure/census.h"
#include "engine/update/planes/kernel.h"
#include "engine/update/team.h"

/* Call it in place of the joins that `leaves_wraps` has left out, before the flip. It completes the
 * clusters, with the same roots as they would have had without it. */
struct census clusters_census(struct clusters *clusters, const struct kernel *kernel,
                              struct team *team, const struct bond_rule *rule,
                              const struct bond_planes *bonds);
