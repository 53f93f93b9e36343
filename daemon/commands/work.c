/* ashkind work: runs each replica of a task from its file, and writes its slices beside it. */
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "daemon/commands/commands.h"
#include "daemon/files.h"
#include "daemon/log.h"
#include "daemon/settings.h"
#include "daemon/slice.h"
#include "daemon/slurm/spool.h"
#include "schema/binary/spool_file.h"

static atomic_bool stop;

static void on_signal(int number)
{
    (void)number;
    atomic_store(&stop, true);
}

/* Runs and writes one slice, and moves the task's checkpoint to its end. */
static bool advance(const char *folder, struct spool_task *task, enum isa isa, double *seconds,
                    struct error *error)
{
    const struct slice_setup setup = {
        &task->spec,
        task->replica,
        isa,
        (uint32_t)task->spec.threads,
        slice_seconds(system_sites(&task->spec.system), *seconds, task->slice_seconds),
        &stop};
    struct slice slice;
    if (!slice_run(&setup, &task->checkpoint, &slice, error))
        return false;
    struct buffer file = {0};
    char *path = spool_slice_path(folder, slice.from_sweeps);
    bool ok = (spool_slice_write(&task->spec, task->replica, &slice, &file) ||
               FAIL(error, ERROR_SYSTEM, "there is no memory for the slice's file")) &&
              file_write(path, &file, error);
    free(path);
    buffer_release(&file);

    *seconds += slice.seconds;
    checkpoint_release(&task->checkpoint);
    task->checkpoint = slice.checkpoint;
    slice.checkpoint = (struct checkpoint){0};
    slice_release(&slice);
    return ok;
}

static bool run_part(const char *folder, enum isa isa, struct error *error)
{
    struct buffer file = {0};
    struct spool_task task;
    char *path = path_printf("%s/" SPOOL_TASK_NAME, folder);
    bool ok =
        file_read(path, SPOOL_MAX_FILE_SIZE, &file, error) && spool_task_read(&file, &task, error);
    free(path);
    buffer_release(&file);
    if (!ok)
        return false;
    log_line("ashkind %s, %s kernel: replica %u from sweep %" PRIu64, ASHKIND_VERSION,
             isa_names[isa], task.replica, task.checkpoint.sweeps);
    for (double seconds = 0;
         ok && !atomic_load(&stop) && task.checkpoint.sweeps < job_spec_end(&task.spec);)
        ok = advance(folder, &task, isa, &seconds, error);
    if (ok)
        log_line("saved up to sweep %" PRIu64, task.checkpoint.sweeps);
    spool_task_release(&task);
    return ok;
}

bool command_work(char **arguments, struct error *error)
{
    const struct command_line line = {"Usage: ashkind work FOLDER\n"
                                      "Runs the replica in a folder of the Slurm spool. The daemon "
                                      "submits this; SIGTERM saves and exits.",
                                      &(struct option_entry){0}, 0, "the task's folder"};
    struct settings settings;
    const char *folder;
    if (!settings_defaults(&settings, error) || !options_parse(&line, arguments, &folder, error))
        return false;
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGINT, &action, NULL);

    bool ok = true, has_more = true;
    for (int64_t part = 0; ok && has_more; part++) {
        char *own = spool_part_folder(folder, part);
        has_more = part == 0 || (!atomic_load(&stop) && access(own, F_OK) == 0);
        ok = !has_more || run_part(own, settings.isa, error);
        free(own);
    }
    return ok;
}
