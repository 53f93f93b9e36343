/* What follows from the place of a scan's transition: its exponents, its order, and what is known
 * of it. */
#pragma once

#include "engine/analysis/study/transition.h"

/* Fills the order and the exponents of a transition that is not of first order, from the curves by
 * rising size. The errors include that of the place. See struct exponent_request for the phases. */
void scan_fit_exponents(struct transition *transition, const struct curve *const *curves,
                        size_t count, const struct line *line, const enum phase product_phases[2]);

/* Where the transition is known to lie, for comparison; else NAN. The only transition of a scan is
 * compared with the known one however far away that is, and one of several only if it is near. */
double scan_known_place(const struct transition *transition, const struct line *line,
                        bool is_alone);
