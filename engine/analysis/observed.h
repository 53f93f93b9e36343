/* The series of some observables, computed from the stored channels as they are read. */
#pragma once

#include "engine/analysis/dynamics.h"
#include "engine/measure/observable.h"

/* `channels` has one column for each channel in `stored`. Column i of *out is observables[i]. */
bool observed_dynamics(const struct series *channels, channel_set stored,
                       const struct observable *observables, size_t count, double window_factor,
                       struct dynamics *out, struct error *error);
