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

/* Runs and frees a command. The caller releases *output. */
static bool run(const struct slurm_client *client, struct command *command, int input,
                struct process_output *output, struct error *error)
{
    /* These would send a command to other clusters, hide live jobs from squeue and scancel, make
     * sbatch wait for the job or move its log, or hand a worker the place and the memory of a Slurm
     * job that the daemon runs in. The last is set by the relocatable archive, for its C library.
     */
    static const char *const hidden[] = {"SLURM_CLUSTERS=",
                                         "SBATCH_CLUSTERS=",
                                         "SQUEUE_",
                                         "SCANCEL_",
                                         "SBATCH_WAIT=",
                                         "SBATCH_ERROR=",
                                         "SBATCH_ARRAY_INX=",
                                         "SLURM_ARRAY_",
                                         "SLURM_MEM_PER_",
                                         "GCONV_PATH=",
                                         NULL};
    const struct process process = {(const char *const *)command->arguments, hidden, input,
                                    client->stop, SBATCH_RETRY_NOTICE};
    bool ok = process_run(&process, output, error);
    for (size_t i = 0; i < command->count; i++)
        free(command->arguments[i]);
    free(command->arguments);
    return ok;
}

static void release_output(struct process_output *output)
{
    buffer_release(&output->out);
    buffer_release(&output->said);
}

/* The last value that the operator gives one of sbatch's options, or else its variable's, or NULL.
 * `names` ends with NULL. A value follows "--long=" or "-S", or is the next argument. */
static const char *operator_value(const struct slurm_settings *settings, const char *const *names,
                                  const char *variable)
{
    const char *value = getenv(variable);
    for (size_t i = 0; i < settings->option_count; i++) {
        for (const char *const *name = names; *name; name++) {
            if (strncmp(settings->options[i], *name, strlen(*name)) != 0)
                continue;
            const char *rest = settings->options[i] + strlen(*name);
            if (!*rest && i + 1 < settings->option_count)
                value = settings->options[i + 1];
            else if (*rest == '=')
                value = rest + 1;
            else if ((*name)[1] != '-')
                value = rest;
        }
    }
    return value && *value ? value : NULL;
}

bool slurm_client_configure(struct slurm_client *client, struct error *error)
{
    static const char *const clusters[] = {"--clusters", "--cluster", "-M", NULL};
    static const char *const per_job[] = {"--mem", NULL},
                             *const per_cpu[] = {"--mem-per-cpu", NULL},
                             *const per_gpu[] = {"--mem-per-gpu", NULL};
    const struct slurm_settings *settings = client->settings;
    /* Of the two variables, sbatch itself prefers this one. */
    const char *named = operator_value(settings, clusters, "SLURM_CLUSTERS");
    named = named ? named : getenv("SBATCH_CLUSTERS");
    client->clusters = named ? named : "";
    /* sbatch takes only one of the three, so the operator's choice replaces ours. */
    const bool is_given = operator_value(settings, per_job, "SBATCH_MEM_PER_NODE") ||
                          operator_value(settings, per_cpu, "SBATCH_MEM_PER_CPU") ||
                          operator_value(settings, per_gpu, "SBATCH_MEM_PER_GPU");
    client->memory = is_given ? SLURM_MEMORY_NONE : (enum slurm_memory)settings->memory;
    return strlen(client->clusters) < SLURM_CLUSTERS_SIZE ||
           FAIL(error, ERROR_INVALID, "the list of Slurm clusters is longer than %d characters",
                SLURM_CLUSTERS_SIZE - 1);
}

bool slurm_submits_to(const struct slurm_client *client, const char *clusters)
{
    char *list = path_printf(",%s,", client->clusters), *wanted = path_printf(",%s,", clusters);
    const bool is_named = strcasecmp(list, ",all,") == 0 || strcasestr(list, wanted);
    free(list);
    free(wanted);
    return is_named;
}

static void set_cluster(struct slurm_job *job, const char *cluster)
{
    snprintf(job->cluster, sizeof job->cluster, "%s", cluster);
    make_printable(job->cluster);
}

/* Reads the line "ID" or "ID;CLUSTER", which a site's wrapper may surround with others. */
static bool parse_receipt(char *text, const char *clusters, struct slurm_job *out)
{
    while (text) {
        char *end;
        out->slurm_id = strtoll(strsep(&text, "\n"), &end, 10);
        if (out->slurm_id > 0 && (!*end || *end == ';')) {
            set_cluster(out, *end ? end + 1 : clusters);
            return true;
        }
    }
    return false;
}

bool slurm_submit(const struct slurm_client *client, const struct slurm_array *array,
                  struct slurm_job *out, enum refusal *refusal, struct error *error)
{
    const struct slurm_settings *settings = client->settings;
    struct command command = {0};
    ADD(&command, "sbatch");
    ADD(&command, "--time=%" PRId64, settings->minutes);
    ADD(&command, "--cpus-per-task=%u", array->threads);
    if (client->memory == SLURM_MEMORY_PER_JOB)
        ADD(&command, "--mem=%" PRIu64 "M", array->megabytes);
    if (client->memory == SLURM_MEMORY_PER_CPU)
        ADD(&command, "--mem-per-cpu=%" PRIu64 "M", howmany(array->megabytes, array->threads));
    if (settings->partition)
        ADD(&command, "--partition=%s", settings->partition);
    if (settings->account)
        ADD(&command, "--account=%s", settings->account);
    /* The last mention of an option wins: the operator may override those above, not
     * those below. */
    for (size_t i = 0; i < settings->option_count; i++)
        ADD(&command, "%s", settings->options[i]);
    if (*client->clusters)
        ADD(&command, "--clusters=%s", client->clusters);
    ADD(&command, "--parsable");
    ADD(&command, "--no-requeue");
    ADD(&command, "--ntasks=1");
    ADD(&command, "--job-name=%s", client->job_name);
    if (array->count > 0)
        ADD(&command, "--array=0-%zu", array->count - 1);
    ADD(&command, "--chdir=%s", array->folder);
    ADD(&command, "--output=%s/log", array->count > 0 ? "%a" : "0");
    ADD(&command, "%s/" SLURM_SCRIPT_NAME, array->folder);
    ADD(&command, "%s", client->program);

    struct process_output output = {0};
    bool ok = run(client, &command, array->lock, &output, error);
    ok = ok && (parse_receipt(output.out.bytes, client->clusters, out) ||
                FAIL(error, ERROR_CONFLICT, "sbatch gave no job id"));
    if (!ok)
        *refusal =
            error->kind == ERROR_CONFLICT
                ? REFUSAL_UNANSWERED
                : diagnose_refusal(output.said.bytes, client->memory == SLURM_MEMORY_PER_JOB);
    release_output(&output);
    return ok;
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
    out->in_array = end != fields[POSITION];
    return out->in_array || strcmp(fields[POSITION], "N/A") == 0;
}

/* Chooses our own jobs on these clusters, for squeue and scancel alike. */
static void add_filter(struct command *command, const struct slurm_client *client,
                       const char *clusters)
{
    ADD(command, "--user=%u", (unsigned)getuid());
    ADD(command, "--name=%s", client->job_name);
    if (*clusters)
        ADD(command, "--clusters=%s", clusters);
}

bool slurm_list(const struct slurm_client *client, const char *clusters, struct slurm_job **out,
                size_t *count, struct error *error)
{
    /* This line comes before each cluster's jobs, but not under --noheader. */
    static const char heading[] = "CLUSTER: ";
    struct command command = {0};
    ADD(&command, "squeue");
    ADD(&command, "--array");
    ADD(&command, "--all");
    ADD(&command, "--states=all");
    ADD(&command, "--format=%%F|%%K|%%T|%%r|%%Z");
    add_filter(&command, client, clusters);
    struct process_output output = {0};
    struct buffer jobs = {0};
    bool ok = run(client, &command, -1, &output, error);
    *count = 0;
    for (char *rest = ok ? output.out.bytes : NULL; rest;) {
        struct slurm_job job;
        char *line = strsep(&rest, "\n");
        if (strncmp(line, heading, strlen(heading)) == 0) {
            clusters = line + strlen(heading);
        } else if (parse_job(line, &job)) {
            set_cluster(&job, clusters);
            buffer_append(&jobs, &job, sizeof job);
            ++*count;
        }
    }
    release_output(&output);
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

bool slurm_job_is_pending(const struct slurm_job *job)
{
    return strcmp(job->state, "PENDING") == 0;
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

/* The jobs are all on one cluster. Given several, scancel would look for each number on all. */
static bool cancel_on_cluster(const struct slurm_client *client, const struct slurm_job *jobs,
                              size_t count, enum cancel which, struct error *error)
{
    struct command command = {0};
    ADD(&command, "scancel");
    ADD(&command, "--quiet");
    if (which == CANCEL_IF_PENDING)
        ADD(&command, "--state=PENDING");
    add_filter(&command, client, jobs->cluster);
    for (size_t i = 0; i < count; i++) {
        if (jobs[i].in_array)
            ADD(&command, "%" PRId64 "_%" PRId64, jobs[i].slurm_id, jobs[i].position);
        else
            ADD(&command, "%" PRId64, jobs[i].slurm_id);
    }
    struct process_output output = {0};
    /* With a filter, scancel fails without a word if one of the jobs has just ended. */
    const bool ok = run(client, &command, -1, &output, error) ||
                    (error->kind == ERROR_INVALID && !*output.said.bytes);
    release_output(&output);
    return ok;
}

bool slurm_cancel(const struct slurm_client *client, const struct slurm_job *jobs, size_t count,
                  enum cancel which, struct error *error)
{
    enum { JOBS_PER_COMMAND = 1000 };
    bool ok = true;
    for (size_t first = 0, end = 1; ok && first < count; first = end++) {
        while (end < MIN(first + JOBS_PER_COMMAND, count) &&
               strcmp(jobs[end].cluster, jobs[first].cluster) == 0)
            end++;
        ok = cancel_on_cluster(client, jobs + first, end - first, which, error);
    }
    return ok;
}
