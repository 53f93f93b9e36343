/* Lengthens runs until a goal has the error that is wanted. */
#pragma once

#include "engine/analysis/plan/draft.h"

/* Adds the steps that one goal needs, or notes what stands in its way. It does nothing while a
 * job that the goal rests on has errors that cannot be trusted. */
void precision_pursue(struct draft *draft, const struct goal *goal);
