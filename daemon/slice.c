#include "daemon/slice.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/clock.h"
#include "engine/base/memory.h"
#include "engine/model/spins.h"
#include "schema/binary/snapshots.h"
#include "schema/spec/graph_spec.h"

enum {
    MAX_SERIES_BYTES = 4 << 20,
    OTHER_BYTES = 16 << 20, /* two slices' series, their buffers, and SQLite's copy */
    SITES_BETWEEN_CHECKS = 1 << 16,
};

struct recorder {
    struct statistics statistics;
    struct chunk_rows rows;
    struct snapshot_writer snapshots;
    uint64_t owner;
    uint64_t kept;     /* how many measurements the series may hold */
    uint64_t interval; /* of sweeps between them */
    size_t bytes;
    struct slice *slice;
};

static void close_chunk(struct recorder *recorder)
{
    if (recorder->rows.count == 0)
        return;
    struct chunk *chunk = slice_add_chunk(recorder->slice);
    chunk_write(&recorder->rows, recorder->owner, chunk);
    recorder->bytes += chunk->record.size;
    recorder->rows.start += recorder->rows.count;
    recorder->rows.count = 0;
}

static void record(struct recorder *recorder, const struct chain *chain,
                   const struct sample *sample)
{
    struct chunk_rows *rows = &recorder->rows;
    const uint64_t row = rows->start + rows->count;
    if (row < recorder->kept && recorder->statistics.count + 1 == (row + 1) * recorder->interval)
        chunk_rows_add(rows, sample);
    if (recorder->rows.count == CHUNK_ROWS)
        close_chunk(recorder);
    statistics_add(&recorder->statistics, sample);
    if (recorder->snapshots.payload.size > 0)
        recorder->bytes += snapshots_offer(&recorder->snapshots, chain, recorder->statistics.count);
}

static struct chain *resume(const struct slice_setup *setup, const struct chain_setup *chain_setup,
                            const struct checkpoint *from, struct recorder *recorder,
                            struct error *error)
{
    struct chain_state state = {0};
    uint64_t hash;
    if (!checkpoint_read_summary(setup->spec, setup->replica, from, &recorder->statistics, &hash,
                                 error) ||
        !snapshots_begin(&recorder->snapshots, setup->spec, recorder->statistics.count, error) ||
        (from->sweeps > 0 &&
         !checkpoint_read_state(setup->spec, setup->replica, from, &state, error)))
        return NULL;
    struct chain *chain = chain_create(chain_setup, from->sweeps > 0 ? &state : NULL, error);
    free(state.spins);
    return chain;
}

static void advance(const struct slice_setup *setup, struct chain *chain, uint64_t sweep,
                    struct recorder *recorder)
{
    const struct job_spec *spec = setup->spec;
    const uint64_t unmeasured = (uint64_t)spec->thermalization, end = job_spec_end(spec);
    const uint64_t batch =
        MAX(SITES_BETWEEN_CHECKS / (system_sites(&spec->system) + system_bonds(&spec->system)), 1);
    const double deadline = steady_seconds() + setup->seconds;
    bool may_go_on;
    do {
        for (const uint64_t pause = MIN(sweep + batch, end); sweep < pause; sweep++) {
            struct sample sample;
            chain_sweep(chain, sweep < unmeasured ? NULL : &sample);
            if (sweep >= unmeasured)
                record(recorder, chain, &sample);
        }
        may_go_on = sweep < end && !atomic_load(setup->stop) && steady_seconds() < deadline;
    } while (may_go_on && recorder->bytes < MAX_SERIES_BYTES);
    recorder->slice->is_full = may_go_on;
    close_chunk(recorder);
}

bool slice_run(const struct slice_setup *setup, const struct checkpoint *from, struct slice *out,
               struct error *error)
{
    const struct job_spec *spec = setup->spec;
    const double start = steady_seconds(), cpu_start = clock_seconds(CLOCK_THREAD_CPUTIME_ID);
    *out = (struct slice){.from_sweeps = from->sweeps};
    struct recorder recorder = {.rows = chunk_rows_create(&spec->layout),
                                .owner = record_owner(spec, setup->replica),
                                .kept = job_spec_kept(spec, setup->replica, UINT64_MAX),
                                .interval =
                                    algorithm_measuring_interval(spec->algorithm, &spec->system),
                                .slice = out};
    recorder.rows.start =
        job_spec_kept(spec, setup->replica, job_spec_measured(spec, from->sweeps));

    struct chain_setup chain_setup = job_spec_chain(setup->spec, setup->replica);
    chain_setup.isa = setup->isa;
    chain_setup.threads = setup->threads;
    struct chain *chain = resume(setup, &chain_setup, from, &recorder, error);
    struct chain_state state = {0};
    bool ok = chain != NULL;
    if (ok) {
        advance(setup, chain, from->sweeps, &recorder);
        ok = chain_save(chain, &state, error);
        chain_destroy(chain);
        assert(!ok || recorder.statistics.count == job_spec_measured(spec, state.sweeps));
    }
    ok = ok && checkpoint_write(spec, setup->replica, &state, &recorder.statistics,
                                &out->checkpoint, error);
    ok = ok && snapshots_write(&recorder.snapshots, recorder.owner, &out->snapshots, error);
    if (!ok)
        slice_release(out);
    free(state.spins);
    statistics_release(&recorder.statistics);
    chunk_rows_release(&recorder.rows);
    buffer_release(&recorder.snapshots.payload);
    out->seconds = steady_seconds() - start;
    /* A chain's threads are busy whenever the first is. */
    out->cpu_seconds =
        (clock_seconds(CLOCK_THREAD_CPUTIME_ID) - cpu_start) * chain_threads(&chain_setup);
    return ok;
}

double slice_seconds(uint64_t sites, double so_far, double longest)
{
    return MIN(MAX(so_far, 0.1 + 2e-7 * (double)sites), longest);
}

uint64_t slice_memory(const struct job_spec *spec)
{
    /* The old checkpoint is held beside the chain. The new one is made after the chain is gone.
     * The statistics exist as blocks, as the old and the new record, and as a payload.
     * A graph's text exists three times while it is read. */
    struct chain_setup setup = job_spec_chain(spec, 0);
    const uint64_t graph =
        spec->graph ? graph_memory(spec->graph->bond_count, spec->graph->couplings) : 0;
    const uint64_t graph_text = spec->graph_text ? 3 * strlen(spec->graph_text) : 0;
    const uint64_t statistics =
        STATISTICS_BLOCKS * sizeof(struct spread) * spec->layout.extra_channels;
    const uint64_t snapshots =
        spec->snapshots.count > 0 ? 3 * (spins_size(&spec->system) + MAX_SERIES_BYTES) : 0;
    return chain_memory(&setup) + snapshots + 4 * statistics + spins_size(&spec->system) + graph +
           graph_text + OTHER_BYTES;
}
