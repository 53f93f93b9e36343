/* Crossover: the sizes are too small to show the limit of a number. */
#pragma once

#include "engine/analysis/statistics/doubt.h"
#include "engine/analysis/study/scaling/corrections.h"

/* Takes the kind and the number from `doubt`. The reason names the number, and is followed by the
 * advice to add sizes from twice `size` on. That is the largest so far, unless more is known. */
void warn_of_crossover(struct doubts *doubts, struct doubt doubt, double size, const char *format,
                       ...) __attribute__((format(printf, 4, 5)));

/* The smallest or the largest size, if p moves by more than chance allows when that is left out;
 * else NAN. */
double size_that_sways(const struct scaling_data *data);
