/* Measures a network's spins.
 *
 * A spin with q states is a unit vector to a corner of a simplex, so two of them have the product
 * (q delta - 1) / (q - 1). The field sigma tau is their tensor product. With that, the definitions
 * of section 4.2 hold for every q and r, and are the ordinary ones at q = r = 2. Where r = 1, sigma
 * stands for all three fields. */
#pragma once

#include "engine/update/graph/network.h"

struct survey *survey_create(const struct system *system);
void survey_destroy(struct survey *survey);

/* Fills the channels that depend on the spins alone. */
void survey_measure(struct survey *survey, const struct network *network, struct sample *out);
