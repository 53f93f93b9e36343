/* How a multicanonical chain finds its window and its weights during thermalization.
 *
 * A short survey comes first: canonical sweeps that approach a somewhat lower temperature from an
 * ordered state, and a somewhat higher one from a random state. Whichever phases compete, the
 * energies that it meets span them. Then each sweep lowers the bias where it ends, as Wang and
 * Landau do. The gain halves with each traversal of the window, until it meets the 1/t of
 * Belardinelli and Pereyra, and the window sheds what neither the job's temperature nor a
 * transition near it needs. */
#pragma once

#include "engine/update/multicanonical/weights.h"

/* A sweep of thermalization, from 1. */
struct learning_time {
    uint64_t sweep, thermalization;
};

bool is_in_survey(struct learning_time now);

/* The factor on the couplings in a sweep of the survey. */
double survey_scale(struct learning_time now);

/* Takes in a sweep of the survey, which led from one x to another. Nodes will lie at least
 * `least_spacing` apart, so that some possible x lies between any two. */
void survey_note(struct weights *weights, struct learning_time now, double from, double to,
                 double least_spacing);

/* Takes in a later sweep, which ended at x. The last one freezes the weights. */
void weights_learn(struct weights *weights, struct learning_time now, double x);
