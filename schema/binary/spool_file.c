#include "schema/binary/spool_file.h"

#include <stdlib.h>
#include <string.h>

#include "schema/json/write.h"

static const struct record_kind task_kind = {"TASK", 1, "task file"};
static const struct record_kind slice_kind = {"SLCE", 1, "slice file"};

static void put_sized(struct buffer *payload, const char *bytes, size_t size)
{
    put_u64(payload, size);
    buffer_append(payload, bytes, size);
}

/* Past the payload's end it gives an empty buffer, and leaves the cursor to tell. */
static bool take_sized(struct cursor *cursor, struct buffer *out, struct error *error)
{
    const size_t declared = take_u64(cursor);
    const void *bytes = take_bytes(cursor, declared);
    const size_t size = bytes ? declared : 0;
    if (!buffer_reserve(out, size, error))
        return false;
    buffer_append(out, bytes, size);
    return true;
}

/* Also makes room for `then` further bytes. */
static bool put_checkpoint(struct buffer *payload, const struct checkpoint *checkpoint, size_t then,
                           struct error *error)
{
    const size_t size = 3 * sizeof(uint64_t) + checkpoint->summary.size + checkpoint->state.size;
    if (!buffer_reserve(payload, size + then, error))
        return false;
    put_u64(payload, checkpoint->sweeps);
    put_sized(payload, checkpoint->summary.bytes, checkpoint->summary.size);
    put_sized(payload, checkpoint->state.bytes, checkpoint->state.size);
    return true;
}

static bool take_checkpoint(struct cursor *cursor, struct checkpoint *out, struct error *error)
{
    out->sweeps = take_u64(cursor);
    return take_sized(cursor, &out->summary, error) && take_sized(cursor, &out->state, error);
}

static bool open_file(const struct record_kind *kind, uint64_t owner, const struct buffer *file,
                      struct buffer *payload, struct cursor *cursor, struct error *error)
{
    /* Only a graph's text compresses at all, and it is bounded. */
    return envelope_open(kind, owner, file, 2 * file->size + (128 << 20), payload, cursor, error);
}

bool spool_task_write(const struct spool_task *task, struct buffer *out)
{
    struct buffer payload = {0};
    struct error no_memory;
    /* Release 1.0 refuses a spec that names its stream, and its nodes may still be at work. */
    cJSON *json = job_spec_json(&task->spec);
    if (task->spec.stream == FIRST_STREAM)
        cJSON_DeleteItemFromObjectCaseSensitive(json, "stream");
    char *spec = json_into_text(json);
    const char *graph = task->spec.graph_text ? task->spec.graph_text : "";
    put_u64(&payload, task->spec.stream);
    put_u64(&payload, task->replica);
    put_double(&payload, task->slice_seconds);
    put_sized(&payload, spec, strlen(spec));
    put_sized(&payload, graph, strlen(graph));
    const bool ok = put_checkpoint(&payload, &task->checkpoint, 0, &no_memory) &&
                    envelope_seal_large(&task_kind, 0, &payload, out, &no_memory);
    buffer_release(&payload);
    free(spec);
    return ok;
}

bool spool_task_read(const struct buffer *file, struct spool_task *out, struct error *error)
{
    *out = (struct spool_task){0};
    struct buffer payload = {0};
    struct cursor cursor;
    bool ok = open_file(&task_kind, 0, file, &payload, &cursor, error);
    if (ok && take_u64(&cursor) > NEWEST_STREAM)
        ok = FAIL(error, ERROR_DAMAGED,
                  "the task needs a newer random stream than this program has; upgrade ashkind on "
                  "the cluster's nodes");
    if (ok) {
        out->replica = (uint32_t)take_u64(&cursor);
        out->slice_seconds = take_double(&cursor);
        struct buffer spec = {0}, graph = {0};
        ok = take_sized(&cursor, &spec, error) && take_sized(&cursor, &graph, error) &&
             take_checkpoint(&cursor, &out->checkpoint, error) &&
             job_spec_read_stored(spec.bytes, graph.size ? graph.bytes : NULL, &out->spec, error);
        buffer_release(&spec);
        buffer_release(&graph);
    }
    buffer_release(&payload);
    if (!ok)
        spool_task_release(out);
    return ok;
}

void spool_task_release(struct spool_task *task)
{
    job_spec_release(&task->spec);
    checkpoint_release(&task->checkpoint);
}

static size_t chunk_size(const struct chunk *chunk)
{
    return 3 * sizeof(uint64_t) + chunk->record.size;
}

static void put_chunk(struct buffer *payload, const struct chunk *chunk)
{
    put_u64(payload, chunk->start);
    put_u64(payload, chunk->count);
    put_sized(payload, chunk->record.bytes, chunk->record.size);
}

static bool take_chunk(struct cursor *cursor, struct chunk *out, struct error *error)
{
    *out = (struct chunk){.start = take_u64(cursor)};
    out->count = take_u64(cursor);
    return take_sized(cursor, &out->record, error);
}

bool spool_slice_write(const struct job_spec *spec, uint32_t replica, const struct slice *slice,
                       struct buffer *out)
{
    struct buffer payload = {0};
    struct error no_memory;
    put_u64(&payload, spec->stream);
    put_u64(&payload, slice->from_sweeps);
    put_double(&payload, slice->seconds);
    put_double(&payload, slice->cpu_seconds);
    size_t chunk_bytes = chunk_size(&slice->snapshots);
    for (size_t i = 0; i < slice->chunk_count; i++)
        chunk_bytes += chunk_size(&slice->chunks[i]);
    bool ok = put_checkpoint(&payload, &slice->checkpoint, chunk_bytes, &no_memory);
    if (ok && spec->snapshots.count > 0)
        put_chunk(&payload, &slice->snapshots);
    for (size_t i = 0; ok && i < slice->chunk_count; i++)
        put_chunk(&payload, &slice->chunks[i]);
    ok = ok &&
         envelope_seal_large(&slice_kind, record_owner(spec, replica), &payload, out, &no_memory);
    buffer_release(&payload);
    return ok;
}

static bool has_every_row(const struct job_spec *spec, uint32_t replica, const struct slice *slice)
{
    uint64_t next = job_spec_kept(spec, replica, job_spec_measured(spec, slice->from_sweeps));
    for (size_t i = 0; i < slice->chunk_count; i++) {
        const struct chunk *chunk = &slice->chunks[i];
        if (chunk->start != next || chunk->count == 0 || chunk->count > CHUNK_ROWS)
            return false;
        next += chunk->count;
    }
    return next == job_spec_kept(spec, replica, job_spec_measured(spec, slice->checkpoint.sweeps));
}

static bool has_every_snapshot(const struct job_spec *spec, const struct slice *slice)
{
    const uint64_t before = job_spec_measured(spec, slice->from_sweeps),
                   after = job_spec_measured(spec, slice->checkpoint.sweeps);
    return slice->snapshots.start == snapshots_taken(spec->snapshots, before) &&
           slice->snapshots.count ==
               snapshots_taken(spec->snapshots, after) - slice->snapshots.start;
}

static bool check_slice(const struct job_spec *spec, uint32_t replica, uint64_t from_sweeps,
                        const struct slice *slice, struct error *error)
{
    const uint64_t to = slice->checkpoint.sweeps;
    if (slice->from_sweeps != from_sweeps || to <= from_sweeps || to > job_spec_end(spec) ||
        !(slice->seconds >= 0 && slice->cpu_seconds >= 0) || !has_every_row(spec, replica, slice) ||
        !has_every_snapshot(spec, slice)) {
        envelope_reject(&slice_kind, "it does not continue the replica's run", error);
        return false;
    }
    struct statistics statistics;
    bool ok = checkpoint_read_summary(spec, replica, &slice->checkpoint, &statistics,
                                      &(uint64_t){0}, error);
    statistics_release(&statistics);
    return ok;
}

bool spool_slice_read(const struct job_spec *spec, uint32_t replica, uint64_t from_sweeps,
                      const struct buffer *file, struct slice *out, struct error *error)
{
    *out = (struct slice){0};
    struct buffer payload = {0};
    struct cursor cursor;
    bool ok = open_file(&slice_kind, record_owner(spec, replica), file, &payload, &cursor, error);
    if (ok && take_u64(&cursor) != spec->stream)
        ok = FAIL(error, ERROR_DAMAGED,
                  "the slice file is from another random stream than its job's");
    if (ok) {
        out->from_sweeps = take_u64(&cursor);
        out->seconds = take_double(&cursor);
        out->cpu_seconds = take_double(&cursor);
        ok = take_checkpoint(&cursor, &out->checkpoint, error);
        ok = ok && (spec->snapshots.count == 0 || take_chunk(&cursor, &out->snapshots, error));
        while (ok && cursor.left > 0 && !cursor.overrun)
            ok = take_chunk(&cursor, slice_add_chunk(out), error);
        if (cursor.overrun)
            envelope_reject(&slice_kind, "it ends within a record", error);
        ok = ok && !cursor.overrun && check_slice(spec, replica, from_sweeps, out, error);
    }
    buffer_release(&payload);
    if (!ok)
        slice_release(out);
    return ok;
}
