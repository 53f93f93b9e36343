#include "daemon/results/configurations.h"

#include <inttypes.h>
#include <stdlib.h>

#include "daemon/store/measurements.h"
#include "daemon/store/snapshots.h"
#include "daemon/store/work.h"
#include "schema/report/correlation_report.h"

static cJSON *checkpoint_spins(struct store *store, int64_t job, struct spins_view view,
                               struct error *error)
{
    const uint32_t replica = (uint32_t)view.replica;
    struct job_spec spec;
    struct checkpoint checkpoint;
    if (!store_load_checkpoint(store, (struct replica_id){job, replica}, &spec, &checkpoint, error))
        return NULL;
    struct chain_state state = {0};
    cJSON *json = NULL;
    if (checkpoint.sweeps == 0)
        error_set(error, ERROR_CONFLICT, NULL, "replica %u has no checkpoint yet", replica);
    else if (checkpoint_read_state(&spec, replica, &checkpoint, &state, error))
        json = spins_json(&spec, state.sweeps, state.spins, view, error);
    free(state.spins);
    checkpoint_release(&checkpoint);
    job_spec_release(&spec);
    return json;
}

static cJSON *snapshot_spins(const struct snapshot_view *snapshots, struct spins_view view,
                             struct error *error)
{
    const struct job_spec *spec = &snapshots->spec;
    if (!snapshot_view_has_replica(snapshots, view.replica, error))
        return NULL;
    const uint64_t index = (uint64_t)view.snapshot, count = snapshots->counts[view.replica];
    if (index >= count) {
        error_set(error, ERROR_NOT_FOUND, "snapshot",
                  "counts from 0, and replica %" PRId64 " has taken %" PRIu64, view.replica, count);
        return NULL;
    }
    const uint8_t *spins =
        snapshots->source.read(snapshots->source.context, (uint32_t)view.replica, index, error);
    const int64_t sweeps = spec->thermalization + (view.snapshot + 1) * spec->snapshots.every;
    return spins ? spins_json(spec, (uint64_t)sweeps, spins, view, error) : NULL;
}

cJSON *analyse_spins(struct store *store, int64_t job, struct spins_view view, struct error *error)
{
    if (view.snapshot == LAST_CHECKPOINT)
        return checkpoint_spins(store, job, view, error);
    struct snapshot_view *snapshots = snapshot_view_open(store, job, error);
    if (!snapshots)
        return NULL;
    cJSON *json = snapshot_spins(snapshots, view, error);
    snapshot_view_close(snapshots);
    return json;
}

static bool prepare_statics(struct job_view *view, struct statics *out, struct error *error)
{
    if (!view->spec.measures[MEASURE_CORRELATION])
        return FAIL(error, ERROR_INVALID,
                    "job %" PRId64 " does not measure G(r); submit it with \"measure\": "
                    "[\"correlation\"]. Its correlation in time is at /autocorrelation",
                    view->job);
    if (view->spec.abilities.averaging == OVER_SAMPLES)
        return realizations_statics(&view->realizations, view->spec.layout.extra_channels, out,
                                    error);
    statics_prepare(&view->pool, out);
    return true;
}

cJSON *analyse_correlation(struct store *store, int64_t job, struct error *error)
{
    struct job_view *view = job_view_open(store, job, error);
    if (!view)
        return NULL;
    struct statics statics;
    cJSON *json = NULL;
    if (prepare_statics(view, &statics, error)) {
        struct decays decays;
        decays_analyse(&view->spec.system, &view->spec.layout, &statics, &decays);
        json = correlation_json(&decays);
        decays_release(&decays);
        statics_release(&statics);
    }
    job_view_close(view);
    return json;
}
