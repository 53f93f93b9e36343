/* Whether z_int may be quoted as the dynamic exponent z, which belongs to the slowest mode. The
 * energy's tau_int is that mode's time, times its share of the energy's variance. So
 *
 *   z_int = z + d log(share) / d log L. */
#pragma once

#include "engine/analysis/study/scaling/exponents.h"

/* Warns of the fitted z_int if the algorithm lets that share change with L, or if it is seen to
 * differ from the exponent of the slowest mode. The warning says which to quote. */
void warn_of_z_int(struct exponents *all, const struct exponent_request *request);
