/* Where the wrapping probabilities of two sizes cross. */
#pragma once

#include "engine/analysis/study/finder/locate.h"

/* As locate_crossing, for a wrapping probability. */
crossing_locator locate_wrapping_crossing;
