/* A multicanonical chain proposes a canonical sweep, at the temperature that suits its present
 * energy, and accepts or refuses it as a whole. So it runs on either path, with their own moves. */
#pragma once

#include "engine/update/path.h"

/* The algorithm whose sweeps are proposed. This choice is part of the stream's definition. */
const struct algorithm *multicanonical_proposer(const struct system *system);

struct walker {
    const struct path *path;
    void *state;
    double x; /* the path's log_weight of the present spins */
    double least_spacing;
};

/* The spins must be loaded. */
struct walker walker_of(const struct path *path, void *state, const struct system *system);

void multicanonical_sweep(struct walker *walker, const struct sweep *sweep);
