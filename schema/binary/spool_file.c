#include "schema/binary/spool_file.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/json/write.h"

static const struct record_kind task_kind = {"TASK", "task file"};
static const struct record_kind slice_kind = {"SLCE", "slice file"};

static void put_sized(struct buffer *payload, const char *bytes, size_t size)
{
    put_u64(payload, size);
    buffer_append(payload, bytes, size);
}

static struct buffer take_sized(struct cursor *cursor)
{
    struct buffer out = {0};
    const size_t size = take_u64(cursor);
    const void *bytes = take_bytes(cursor, size);
    buffer_append(&out, bytes, bytes ? size : 0);
    return out;
}

static void put_checkpoint(struct buffer *payload, const struct checkpoint *checkpoint)
{
    put_u64(payload, checkpoint->sweeps);
    put_sized(payload, checkpoint->summary.bytes, checkpoint->summary.size);
    put_sized(payload, checkpoint->state.bytes, checkpoint->state.size);
}

static void take_checkpoint(struct cursor *cursor, struct checkpoint *out)
{
    out->sweeps = take_u64(cursor);
    out->summary = take_sized(cursor);
    out->state = take_sized(cursor);
}

static bool open_file(const struct record_kind *kind, uint64_t owner, const struct buffer *file,
                      struct buffer *payload, struct cursor *cursor, struct error *error)
{
    /* Only a graph's text compresses at all, and it is bounded. */
    if (!envelope_open(kind, owner, file, 2 * file->size + (128 << 20), payload, error))
        return false;
    *cursor = (struct cursor){payload->bytes, payload->size, false};
    return take_u64(cursor) == STREAM_VERSION ||
           FAIL(error, ERROR_DAMAGED, "the %s is from a program with another random stream",
                kind->noun);
}

void spool_task_write(const struct spool_task *task, struct buffer *out)
{
    struct buffer payload = {0};
    char *spec = json_into_text(job_spec_json(&task->spec));
    const char *graph = task->spec.graph_text ? task->spec.graph_text : "";
    put_u64(&payload, STREAM_VERSION);
    put_u64(&payload, task->replica);
    put_double(&payload, task->slice_seconds);
    put_sized(&payload, spec, strlen(spec));
    put_sized(&payload, graph, strlen(graph));
    put_checkpoint(&payload, &task->checkpoint);
    envelope_seal(&task_kind, 0, &payload, out);
    buffer_release(&payload);
    free(spec);
}

bool spool_task_read(const struct buffer *file, struct spool_task *out, struct error *error)
{
    *out = (struct spool_task){0};
    struct buffer payload = {0};
    struct cursor cursor;
    bool ok = open_file(&task_kind, 0, file, &payload, &cursor, error);
    if (ok) {
        out->replica = (uint32_t)take_u64(&cursor);
        out->slice_seconds = take_double(&cursor);
        struct buffer spec = take_sized(&cursor), graph = take_sized(&cursor);
        take_checkpoint(&cursor, &out->checkpoint);
        ok = job_spec_read_stored(spec.bytes, graph.size ? graph.bytes : NULL, &out->spec, error);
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

void spool_slice_write(const struct job_spec *spec, uint32_t replica, const struct slice *slice,
                       struct buffer *out)
{
    struct buffer payload = {0};
    put_u64(&payload, STREAM_VERSION);
    put_u64(&payload, slice->from_sweeps);
    put_double(&payload, slice->seconds);
    put_double(&payload, slice->cpu_seconds);
    put_checkpoint(&payload, &slice->checkpoint);
    for (size_t i = 0; i < slice->chunk_count; i++) {
        const struct chunk *chunk = &slice->chunks[i];
        put_u64(&payload, chunk->start);
        put_u64(&payload, chunk->count);
        put_sized(&payload, chunk->record.bytes, chunk->record.size);
    }
    envelope_seal(&slice_kind, record_owner(spec, replica), &payload, out);
    buffer_release(&payload);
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

static bool check_slice(const struct job_spec *spec, uint32_t replica, uint64_t from_sweeps,
                        const struct slice *slice, struct error *error)
{
    const uint64_t to = slice->checkpoint.sweeps;
    if (slice->from_sweeps != from_sweeps || to <= from_sweeps || to > job_spec_end(spec) ||
        !(slice->seconds >= 0 && slice->cpu_seconds >= 0) || !has_every_row(spec, replica, slice)) {
        envelope_reject(&slice_kind, "it does not continue the replica's run", error);
        return false;
    }
    struct statistics *statistics = allocate(1, sizeof *statistics);
    bool ok = checkpoint_read_summary(spec, replica, &slice->checkpoint, statistics, &(uint64_t){0},
                                      error);
    free(statistics);
    return ok;
}

bool spool_slice_read(const struct job_spec *spec, uint32_t replica, uint64_t from_sweeps,
                      const struct buffer *file, struct slice *out, struct error *error)
{
    *out = (struct slice){0};
    struct buffer payload = {0};
    struct cursor cursor;
    bool ok = open_file(&slice_kind, record_owner(spec, replica), file, &payload, &cursor, error);
    if (ok) {
        out->from_sweeps = take_u64(&cursor);
        out->seconds = take_double(&cursor);
        out->cpu_seconds = take_double(&cursor);
        take_checkpoint(&cursor, &out->checkpoint);
        while (cursor.left > 0 && !cursor.overrun) {
            struct chunk *chunk = slice_add_chunk(out);
            chunk->start = take_u64(&cursor);
            chunk->count = take_u64(&cursor);
            chunk->record = take_sized(&cursor);
        }
        if (cursor.overrun)
            envelope_reject(&slice_kind, "it ends within a record", error);
        ok = !cursor.overrun && check_slice(spec, replica, from_sweeps, out, error);
    }
    buffer_release(&payload);
    if (!ok)
        slice_release(out);
    return ok;
}
