#include "daemon/slurm/client.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/files.h"
#include "daemon/slurm/process.h"
#include "engine/base/memory.h"

/* A command line whose arguments it owns. */
struct command {
    size_t count;
    char **arguments;
};

static void add(struct command *command, char *argument)
{
    command->arguments = reallocate(command->arguments, command->count + 2, sizeof(char *));
    command->arguments[command->count++] = argument;
    command->arguments[command->count] = NULL;
}
#define ADD(command, ...) add(command, path_printf(__VA_ARGS__))

static bool run(const struct slurm_client *client, struct command *command, int input,
                struct buffer *out, struct error *error)
{
    const struct process process = {(const char *const *)command->arguments, input, client->stop};
    bool ok = process_run(&process, out, error);
    for (size_t i = 0; i < command->count; i++)
        free(command->arguments[i]);
    free(command->arguments);
    return ok;
}

static bool should_pass(const char *message)
{
    static const char *const signs[] = {
        "Unable to contact", "timed out",    "temporarily",  "Connection refused",
        "Zero Bytes",        "standby mode", "MaxSubmitJob",
    };
    for (size_t i = 0; i < LENGTH(signs); i++)
        if (strstr(message, signs[i]))
            return true;
    return false;
}

bool slurm_submit(const struct slurm_client *client, const struct slurm_array *array,
                  int64_t *slurm_id, struct error *error)
{
    const struct slurm_settings *settings = client->settings;
    struct command command = {0};
    ADD(&command, "sbatch");
    ADD(&command, "--time=%" PRId64, settings->minutes);
    ADD(&command, "--cpus-per-task=%u", array->threads);
    ADD(&command, "--mem=%" PRIu64 "M", array->megabytes);
    if (settings->partition)
        ADD(&command, "--partition=%s", settings->partition);
    if (settings->account)
        ADD(&command, "--account=%s", settings->account);
    /* The last mention of an option wins: the operator may override those above, not those below.
     */
    for (size_t i = 0; i < settings->option_count; i++)
        ADD(&command, "%s", settings->options[i]);
    ADD(&command, "--parsable");
    ADD(&command, "--no-requeue");
    ADD(&command, "--ntasks=1");
    ADD(&command, "--job-name=%s", client->job_name);
    ADD(&command, "--array=0-%zu", array->count - 1);
    ADD(&command, "--chdir=%s", array->folder);
    ADD(&command, "--output=%%a/log");
    ADD(&command, "%s/" SLURM_SCRIPT_NAME, array->folder);
    ADD(&command, "%s", client->program);

    struct buffer out = {0};
    bool ok = run(client, &command, array->lock, &out, error);
    *slurm_id = ok ? strtoll(out.bytes, NULL, 10) : 0;
    buffer_release(&out);
    if (!ok && should_pass(error->message))
        error->kind = ERROR_CONFLICT;
    return ok && (*slurm_id > 0 || FAIL(error, ERROR_CONFLICT, "sbatch gave no job id"));
}

static int by_place(const void *left, const void *right)
{
    const struct slurm_job *a = left, *b = right;
    if (a->batch != b->batch)
        return a->batch < b->batch ? -1 : 1;
    return (a->position > b->position) - (a->position < b->position);
}

static bool parse_job(char *line, struct slurm_job *out)
{
    enum { ID, POSITION, STATE, REASON, FIELD_COUNT };
    char *fields[FIELD_COUNT], *end;
    for (int i = 0; i < FIELD_COUNT; i++)
        fields[i] = strsep(&line, "|");
    const char *folder = line ? strrchr(line, '-') : NULL;
    if (!folder)
        return false;
    *out = (struct slurm_job){.slurm_id = strtoll(fields[ID], NULL, 10),
                              .position = strtoll(fields[POSITION], &end, 10),
                              .batch = strtoll(folder + 1, NULL, 10)};
    snprintf(out->state, sizeof out->state, "%s", fields[STATE]);
    snprintf(out->reason, sizeof out->reason, "%s", fields[REASON]);
    make_printable(out->state);
    make_printable(out->reason);
    return end != fields[POSITION];
}

bool slurm_list(const struct slurm_client *client, struct slurm_job **out, size_t *count,
                struct error *error)
{
    struct command command = {0};
    ADD(&command, "squeue");
    ADD(&command, "--noheader");
    ADD(&command, "--array");
    ADD(&command, "--all");
    ADD(&command, "--states=all");
    ADD(&command, "--user=%u", (unsigned)getuid());
    ADD(&command, "--name=%s", client->job_name);
    ADD(&command, "--format=%%F|%%K|%%T|%%r|%%Z");
    struct buffer text = {0}, jobs = {0};
    bool ok = run(client, &command, -1, &text, error);
    *count = 0;
    for (char *rest = ok ? text.bytes : NULL; rest;) {
        struct slurm_job job;
        if (parse_job(strsep(&rest, "\n"), &job)) {
            buffer_append(&jobs, &job, sizeof job);
            ++*count;
        }
    }
    buffer_release(&text);
    *out = (void *)jobs.bytes;
    if (*out)
        qsort(*out, *count, sizeof **out, by_place);
    return ok;
}

const struct slurm_job *slurm_find(const struct slurm_job *jobs, size_t count, int64_t batch,
                                   int64_t position, int64_t slurm_id)
{
    const struct slurm_job key = {.batch = batch, .position = position};
    const struct slurm_job *job = jobs ? bsearch(&key, jobs, count, sizeof key, by_place) : NULL;
    /* After a backup is restored, an old array may have used the same folder. */
    while (job && job > jobs && by_place(job - 1, &key) == 0)
        job--;
    for (; job && job < jobs + count && by_place(job, &key) == 0; job++)
        if (slurm_id == 0 || job->slurm_id == slurm_id)
            return job;
    return NULL;
}

bool slurm_job_has_ended(const struct slurm_job *job)
{
    static const char *const ends[] = {"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE",
                                       "FAILED",    "NODE_FAIL", "PREEMPTED", "OUT_OF_MEMORY",
                                       "REVOKED",   "TIMEOUT"};
    for (size_t i = 0; i < LENGTH(ends); i++)
        if (strcmp(job->state, ends[i]) == 0)
            return true;
    return false;
}

bool slurm_cancel(const struct slurm_client *client, const struct slurm_job *jobs, size_t count,
                  struct error *error)
{
    struct command command = {0};
    ADD(&command, "scancel");
    ADD(&command, "--quiet");
    for (size_t i = 0; i < count; i++)
        ADD(&command, "%" PRId64 "_%" PRId64, jobs[i].slurm_id, jobs[i].position);
    struct buffer out = {0};
    bool ok = run(client, &command, -1, &out, error);
    buffer_release(&out);
    return ok;
}
