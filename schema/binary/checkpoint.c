#include "schema/binary/checkpoint.h"

#include <string.h>
#include <xxhash.h>

#include "engine/base/memory.h"
#include "engine/model/spins.h"
#include "schema/binary/realization_record.h"

static const struct record_kind summary_kind = {"SUMM", 1, "checkpoint's summary"};
static const struct record_kind state_kind = {"SPIN", 1, "checkpoint's spin configuration"};

enum { HEADER_SIZE = 3 * sizeof(uint64_t) };

void checkpoint_release(struct checkpoint *checkpoint)
{
    buffer_release(&checkpoint->summary);
    buffer_release(&checkpoint->state);
}

uint64_t record_owner(const struct job_spec *spec, uint32_t replica)
{
    struct buffer identity = {0};
    put_u64(&identity, spec->seed);
    put_u64(&identity, replica);
    put_u64(&identity, (uint64_t)spec->thermalization);
    put_u64(&identity, job_spec_identity(spec));
    uint64_t owner = XXH3_64bits(identity.bytes, identity.size);
    buffer_release(&identity);
    return owner;
}

/* The nodes beyond the window are stored too, so that the size follows from the spec. */
static size_t weights_size(const struct job_spec *spec)
{
    return algorithm_is_weighted(spec->algorithm) ? sizeof(struct weights) : 0;
}
_Static_assert(sizeof(struct weights) == sizeof(uint64_t) * (14 + 512),
               "a change needs a new version of the state");

static void put_block(struct buffer *payload, const struct moments *block,
                      const struct layout *layout)
{
    put_u64(payload, block->count);
    for (int moment = 0; moment < MOMENT_COUNT; moment++)
        put_double(payload, block->mean[moment]);
    for (int pair = 0; pair < SPIN_FIELDS * SPIN_FIELDS; pair++)
        put_double(payload, block->energy_scatter[pair / SPIN_FIELDS][pair % SPIN_FIELDS]);
    for (size_t i = 0; i < layout->extra_channels; i++) {
        put_double(payload, block->extra[i].mean);
        if (i < layout->series_extras)
            put_double(payload, block->extra[i].scatter);
    }
}

bool checkpoint_write(const struct job_spec *spec, uint32_t replica,
                      const struct chain_state *state, const struct statistics *statistics,
                      struct checkpoint *out, struct error *error)
{
    *out = (struct checkpoint){.sweeps = state->sweeps};
    const size_t size = spins_size(&spec->system);
    struct buffer payload = {0};
    const uint64_t owner = record_owner(spec, replica);
    const size_t extras = statistics->blocks.extras, blocks = statistics_blocks_used(statistics);
    if (!buffer_reserve(&payload,
                        HEADER_SIZE + MAX(weights_size(spec) + size, blocks * moments_size(extras)),
                        error))
        return false;
    put_u64(&payload, state->sweeps);
    put_u64(&payload, XXH3_64bits(state->spins, size));
    put_u64(&payload, statistics->count);
    for (size_t i = 0; i < blocks; i++)
        put_block(&payload, blocks_at(&statistics->blocks, i), &spec->layout);
    if (system_is_disordered(&spec->system))
        realization_put(&payload, statistics);
    bool ok = envelope_seal_large(&summary_kind, owner, &payload, &out->summary, error);

    payload.size = 0;
    put_u64(&payload, state->sweeps);
    put_u64(&payload, state->tuning.clusters);
    put_u64(&payload, state->tuning.flips);
    buffer_append(&payload, &state->tuning.weights, weights_size(spec));
    buffer_append(&payload, state->spins, size);
    ok = ok && envelope_seal_large(&state_kind, owner, &payload, &out->state, error);
    buffer_release(&payload);
    return ok;
}

static bool read_blocks(struct cursor *cursor, const struct layout *layout,
                        struct statistics *statistics)
{
    uint64_t total = 0;
    for (size_t i = 0; i < statistics_blocks_used(statistics); i++) {
        struct moments *block = blocks_at(&statistics->blocks, i);
        total += block->count = take_u64(cursor);
        for (int moment = 0; moment < MOMENT_COUNT; moment++)
            block->mean[moment] = take_double(cursor);
        for (int pair = 0; pair < SPIN_FIELDS * SPIN_FIELDS; pair++)
            block->energy_scatter[pair / SPIN_FIELDS][pair % SPIN_FIELDS] = take_double(cursor);
        for (size_t extra = 0; extra < statistics->blocks.extras; extra++) {
            block->extra[extra].mean = take_double(cursor);
            block->extra[extra].scatter = extra < layout->series_extras ? take_double(cursor) : 0;
        }
    }
    return total == statistics->count;
}

bool checkpoint_read_summary(const struct job_spec *spec, uint32_t replica,
                             const struct checkpoint *checkpoint, struct statistics *statistics,
                             uint64_t *spin_hash, struct error *error)
{
    const size_t extras = spec->layout.extra_channels;
    const bool is_realization = system_is_disordered(&spec->system);
    *statistics =
        is_realization
            ? statistics_create_realization(&spec->layout, (size_t)spec->disorder.thinned_bytes)
            : statistics_create(extras);
    *spin_hash = 0;
    if (checkpoint->sweeps == 0 && is_realization)
        statistics->blocking = blocking_for(&spec->system, &spec->layout);
    if (checkpoint->sweeps == 0)
        return true;
    struct buffer payload = {0};
    struct cursor cursor;
    bool ok = envelope_open(&summary_kind, record_owner(spec, replica), &checkpoint->summary,
                            HEADER_SIZE + STATISTICS_BLOCKS * moments_size(extras) +
                                (is_realization ? realization_most_bytes(statistics) : 0),
                            &payload, &cursor, error);
    if (ok) {
        uint64_t sweeps = take_u64(&cursor);
        *spin_hash = take_u64(&cursor);
        statistics->count = take_u64(&cursor);
        ok = sweeps == checkpoint->sweeps && statistics->count == job_spec_measured(spec, sweeps) &&
             read_blocks(&cursor, &spec->layout, statistics) &&
             (!is_realization || realization_take(&cursor, statistics)) && !cursor.overrun &&
             cursor.left == 0;
        if (!ok)
            envelope_reject(&summary_kind, "it disagrees with the job's sweep count", error);
    }
    buffer_release(&payload);
    return ok;
}

bool checkpoint_read_state(const struct job_spec *spec, uint32_t replica,
                           const struct checkpoint *checkpoint, struct chain_state *out,
                           struct error *error)
{
    const size_t size = spins_size(&spec->system);
    struct buffer payload = {0};
    struct cursor cursor;
    if (envelope_open(&state_kind, record_owner(spec, replica), &checkpoint->state,
                      HEADER_SIZE + weights_size(spec) + size, &payload, &cursor, error)) {
        out->sweeps = take_u64(&cursor);
        out->tuning = (struct tuning){.clusters = take_u64(&cursor)};
        out->tuning.flips = take_u64(&cursor);
        const void *weights = take_bytes(&cursor, weights_size(spec));
        if (weights)
            memcpy(&out->tuning.weights, weights, weights_size(spec));
        if (out->sweeps == checkpoint->sweeps && !cursor.overrun && cursor.left == size &&
            tuning_is_possible(spec->algorithm, &out->tuning)) {
            out->spins = memmove(payload.bytes, cursor.next, size);
            return true;
        }
        envelope_reject(&state_kind, "it disagrees with the job's size, algorithm or sweep count",
                        error);
    }
    buffer_release(&payload);
    return false;
}
