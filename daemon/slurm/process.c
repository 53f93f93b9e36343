#include "daemon/slurm/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "daemon/clock.h"
#include "engine/base/memory.h"

enum { TIME_LIMIT_SECONDS = 120, POLL_MILLISECONDS = 100, SHOWN_BYTES = 500 };

void make_printable(char *text)
{
    size_t length = strlen(text);
    for (; length > 0 && text[length - 1] == '\n'; length--)
        text[length - 1] = '\0';
    for (; *text; text++)
        if (*text < ' ' || *text > '~')
            *text = *text == '\n' ? ' ' : '?';
}

const char *text_tail(const char *text, size_t most)
{
    const size_t length = strlen(text);
    return text + length - MIN(length, most);
}

/* The caller frees the list, whose strings are the environment's own. */
static char **environment_without(const char *const *hidden)
{
    struct buffer kept = {0};
    for (char **variable = environ; *variable; variable++) {
        const char *const *start = hidden;
        while (*start && strncmp(*variable, *start, strlen(*start)) != 0)
            start++;
        if (!*start)
            buffer_append(&kept, variable, sizeof *variable);
    }
    buffer_append(&kept, &(char *){NULL}, sizeof(char *));
    return (void *)kept.bytes;
}

static int spawn(const struct process *process, const int outputs[2], pid_t *child)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF |
                                              POSIX_SPAWN_SETPGROUP);
    posix_spawn_file_actions_init(&actions);
    if (process->input >= 0)
        posix_spawn_file_actions_adddup2(&actions, process->input, STDIN_FILENO);
    else
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, outputs[0], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, outputs[1], STDERR_FILENO);
    char **environment = environment_without(process->hidden);
    int status = posix_spawnp(child, process->arguments[0], &actions, &attributes,
                              (char *const *)process->arguments, environment);
    free(environment);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return status;
}

static bool has_given_up(const struct process *process, const struct buffer *said)
{
    return process->last_words && strstr(said->bytes, process->last_words);
}

/* Reads both pipes to their ends. Returns false if it had to give up. */
static bool drain(const struct process *process, const int pipes[2], struct buffer *const texts[2])
{
    struct pollfd open[2] = {{pipes[0], POLLIN, 0}, {pipes[1], POLLIN, 0}};
    const double deadline = steady_seconds() + TIME_LIMIT_SECONDS;
    while (open[0].fd >= 0 || open[1].fd >= 0) {
        if (atomic_load(process->stop) || steady_seconds() > deadline ||
            has_given_up(process, texts[1]))
            return false;
        if (poll(open, 2, POLL_MILLISECONDS) <= 0)
            continue;
        for (int i = 0; i < 2; i++) {
            char bytes[4096];
            ssize_t size = open[i].revents ? read(open[i].fd, bytes, sizeof bytes) : -1;
            if (size > 0)
                buffer_append(texts[i], bytes, (size_t)size);
            else if (size == 0)
                open[i].fd = -1;
        }
    }
    return true;
}

static bool await(const struct process *process, pid_t child, const int pipes[2],
                  struct process_output *output, struct error *error)
{
    if (!drain(process, pipes, (struct buffer *const[]){&output->out, &output->said}))
        kill(-child, SIGKILL); /* its whole group, since a site's sbatch may be a wrapper */
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    make_printable(output->said.bytes);
    if (status == 0)
        return true;
    if (!WIFEXITED(status) && !has_given_up(process, &output->said))
        return FAIL(error, ERROR_CONFLICT, "%s gave no answer", process->arguments[0]);
    /* A site may print a long notice first; the cause comes last. */
    const char *shown = text_tail(output->said.bytes, SHOWN_BYTES);
    return FAIL(error, ERROR_INVALID, "%s failed: %s%s", process->arguments[0],
                shown > output->said.bytes ? "..." : "", shown);
}

bool process_run(const struct process *process, struct process_output *output, struct error *error)
{
    buffer_add(&output->out, "");
    buffer_add(&output->said, "");
    int answers[2] = {-1, -1}, complaints[2] = {-1, -1};
    pid_t child = 0;
    int status = pipe2(answers, O_CLOEXEC) || pipe2(complaints, O_CLOEXEC)
                     ? errno
                     : spawn(process, (int[]){answers[1], complaints[1]}, &child);
    close(answers[1]);
    close(complaints[1]);
    bool ok = child > 0 && status == 0
                  ? await(process, child, (int[]){answers[0], complaints[0]}, output, error)
                  : FAIL(error, ERROR_SYSTEM, "cannot run %s: %s", process->arguments[0],
                         strerror(status));
    close(answers[0]);
    close(complaints[0]);
    return ok;
}
