/* What labelling needs from seams.c, in the sources that are built for each instruction set. */
#pragma once

#include "engine/update/planes/clusters.h"
#include "engine/update/unions.h"

/* Adds to `unions` the bonds that wrap around the lattice and have both ends in this band, whose
 * runs must be numbered. It settles some to make room, and the caller settles the rest. */
void KERNEL(queue_wraps)(struct clusters *clusters, const struct band *band,
                         const struct bond_planes *bonds, struct unions *unions);
