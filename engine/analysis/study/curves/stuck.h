/* Finds the runs of a scan that are not in equilibrium, by comparing them with each other. */
#pragma once

#include "engine/analysis/study/curves/curve.h"

/* Removes from a curve, before it is reweighted, each job whose energy is clearly above that of a
 * weaker coupling. A quench leaves such runs, in stripes that local updates cannot remove. */
void curve_drop_stuck(struct curve *curve, struct doubts *doubts);
