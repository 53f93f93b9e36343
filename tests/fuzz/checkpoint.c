/* A checksum would turn nearly every input away, so the input is a list of edits to the payload of
 * a sound record, which is then sealed again. The first byte picks the record, and each later three
 * are an offset and a value; a last odd byte shortens the payload. */
#include <stdlib.h>
#include <string.h>

#include "daemon/slice.h"
#include "engine/base/memory.h"
#include "schema/binary/spool_file.h"
#include "tests/fuzz/fuzz.h"

static const atomic_bool stop = true;

static void edit(struct buffer *record, uint64_t owner, const uint8_t *edits, size_t size)
{
    struct record_kind kind = {.version = 1, .noun = "record"};
    struct buffer payload = {0};
    memcpy(kind.tag, record->bytes + 8, 4);
    if (!envelope_open(&kind, owner, record, SIZE_MAX, &payload, &(struct cursor){0},
                       &(struct error){0}))
        abort();
    for (; size >= 3; size -= 3, edits += 3)
        payload.bytes[(size_t)(edits[0] | edits[1] << 8) % payload.size] = (char)edits[2];
    payload.size -= size == 1 ? MIN(edits[0], payload.size) : 0;
    record->size = 0;
    envelope_seal(&kind, owner, &payload, record);
    buffer_release(&payload);
}

static bool run(const struct job_spec *spec, const struct checkpoint *from, struct slice *out)
{
    return slice_run(&(struct slice_setup){spec, 0, isa_fastest(), 1, 0, &stop}, from, out,
                     &(struct error){0});
}

static void read_everything(struct spool_task *task, const struct slice *slice,
                            const struct buffer *slice_file, const struct buffer *task_file)
{
    struct error error;
    struct slice next;
    struct spool_task other;
    struct chunk_rows rows = chunk_rows_create(&task->spec.layout);
    chunk_read(slice->chunks, record_owner(&task->spec, 0), &rows, &error);
    chunk_rows_release(&rows);
    if (spool_slice_read(&task->spec, 0, 0, slice_file, &next, &error))
        slice_release(&next);
    if (spool_task_read(task_file, &other, &error))
        spool_task_release(&other);
    task->spec.sweeps++;
    if (run(&task->spec, &slice->checkpoint, &next))
        slice_release(&next);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const specs[] = {
        "{\"model\": {\"point\": \"zf\"}, \"size\": 5, \"sweeps\": 4}",
        "{\"model\": {\"potts\": 3}, \"size\": 2, \"sweeps\": 4, \"algorithm\": \"wolff\"}",
    };
    struct spool_task task = {0};
    struct slice slice;
    if (size == 0)
        return 0;
    if (!job_spec_read_stored(specs[data[0] % 2], NULL, &task.spec, &(struct error){0}) ||
        !run(&task.spec, &task.checkpoint, &slice))
        abort();
    struct buffer slice_file = {0}, task_file = {0};
    spool_slice_write(&task.spec, 0, &slice, &slice_file);
    spool_task_write(&task, &task_file);
    struct buffer *records[] = {&slice.checkpoint.summary, &slice.checkpoint.state,
                                &slice.chunks->record, &slice_file, &task_file};
    struct buffer *record = records[data[0] / 2 % LENGTH(records)];
    edit(record, record == &task_file ? 0 : record_owner(&task.spec, 0), data + 1, size - 1);
    read_everything(&task, &slice, &slice_file, &task_file);
    buffer_release(&slice_file);
    buffer_release(&task_file);
    slice_release(&slice);
    return 0;
}
