#include "daemon/results/walk.h"

#include <stdlib.h>

#include "daemon/store/work.h"

static bool add_replica(struct store *store, struct replica_id id, struct walk *walk,
                        struct error *error)
{
    struct job_spec spec;
    struct checkpoint checkpoint;
    if (!store_load_checkpoint(store, id, &spec, &checkpoint, error))
        return false;
    struct chain_state state = {0};
    const bool ok = checkpoint.sweeps == 0 ||
                    checkpoint_read_state(&spec, id.replica, &checkpoint, &state, error);
    if (ok && checkpoint.sweeps > 0)
        walk_add(walk, &state.tuning.weights, state.sweeps, (uint64_t)spec.thermalization);
    free(state.spins);
    checkpoint_release(&checkpoint);
    job_spec_release(&spec);
    return ok;
}

bool walk_load(struct store *store, int64_t job, uint32_t replicas, struct walk *out,
               struct error *error)
{
    *out = (struct walk){0};
    for (uint32_t replica = 0; replica < replicas; replica++)
        if (!add_replica(store, (struct replica_id){job, replica}, out, error))
            return false;
    return true;
}
