/* A plan's decisions in plain words. */
#pragma once

#include "engine/analysis/plan/trust.h"

/* Writes the plan's message, once all else in it is set. */
void word_plan(const struct draft *draft, const struct standing *standing);

enum { STEP_MESSAGE_SIZE = 256 };

/* What a step does to its job, and why. `job` is that of the step's member. */
void word_step(const struct step *step, const struct planned_job *job, char *out, size_t capacity);
