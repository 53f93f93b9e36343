/* Finds every transition that a scan crosses. */
#pragma once

#include "engine/analysis/study/transition.h"

/* The curves must have been reweighted. */
void transitions_find(const struct curves *curves, struct transitions *out, struct doubts *doubts);
