#include "daemon/results/walk.h"

#include <stdlib.h>

#include "daemon/store/work.h"

static bool add_replica(void *walk, const struct job_spec *spec, uint32_t replica,
                        const struct checkpoint *checkpoint, struct error *error)
{
    if (checkpoint->sweeps == 0)
        return true;
    struct chain_state state;
    if (!checkpoint_read_state(spec, replica, checkpoint, &state, error))
        return false;
    walk_add(walk, &state.tuning.weights, state.sweeps, (uint64_t)spec->thermalization);
    free(state.spins);
    return true;
}

bool walk_load(struct store *store, int64_t job, uint32_t replicas, struct walk *out,
               struct error *error)
{
    *out = (struct walk){0};
    return store_visit_checkpoints(store, job, replicas, add_replica, out, error);
}
