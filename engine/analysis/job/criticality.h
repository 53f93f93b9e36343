/* Whether couplings are critical, as far as that is known without measuring. */
#pragma once

#include "engine/analysis/statistics/doubt.h"
#include "engine/model/system.h"

/* Warns if the couplings are the square lattice's critical ones, on a lattice where they are not.
 * That is what a named point or a default beta gives there. It is grave for exponents alone. */
void warn_of_wrong_lattice(const struct system *system, enum doubt_kind kind,
                           struct doubts *doubts);

/* Warns if the couplings prefer staggered order, and only the size keeps it from fitting. */
void warn_of_odd_size(const struct system *system, struct doubts *doubts);
