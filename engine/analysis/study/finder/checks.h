/* Holds a transition against the rest of a scan's evidence. What fails becomes a warning of
 * crossover. */
#pragma once

#include "engine/analysis/study/finder/orders.h"
#include "engine/analysis/study/transition.h"

/* The place must agree with the crossing of the two largest sizes, and must not hang on the
 * smallest size or on the largest. In a frustrated model, chi must show order beyond it. */
void check_place(const struct orders *orders, struct bracket bracket,
                 struct transition *transition);

/* The exponents are not those of this transition while another field, which acts on the one that
 * orders, still looks critical too. */
void check_neighbours(const struct orders *orders, struct transition *transition);
