/* Joins bands that were labelled apart. */
#pragma once

#include "engine/update/square/square.h"

/* Unites clusters across the bonds from each band's first row upwards. A root that thereby gets a
 * new one takes that root's coin, as a parent in its own band, so that bands can be flipped apart
 * too and the result is that of one band. */
void seams_join(struct square *square, const uint64_t *up_bonds);
