#include "daemon/slurm/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "daemon/clock.h"

enum { TIME_LIMIT_SECONDS = 120, POLL_MILLISECONDS = 100 };

void make_printable(char *text)
{
    size_t length = strlen(text);
    for (; length > 0 && text[length - 1] == '\n'; length--)
        text[length - 1] = '\0';
    for (; *text; text++)
        if (*text < ' ' || *text > '~')
            *text = *text == '\n' ? ' ' : '?';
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
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    posix_spawn_file_actions_init(&actions);
    if (process->input >= 0)
        posix_spawn_file_actions_adddup2(&actions, process->input, STDIN_FILENO);
    else
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, outputs[0], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, outputs[1], STDERR_FILENO);
    int status = posix_spawnp(child, process->arguments[0], &actions, &attributes,
                              (char *const *)process->arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return status;
}

/* Reads both pipes to their ends. Returns false if it had to give up. */
static bool drain(const struct process *process, const int pipes[2], struct buffer *const texts[2])
{
    struct pollfd open[2] = {{pipes[0], POLLIN, 0}, {pipes[1], POLLIN, 0}};
    const double deadline = steady_seconds() + TIME_LIMIT_SECONDS;
    while (open[0].fd >= 0 || open[1].fd >= 0) {
        if (atomic_load(process->stop) || steady_seconds() > deadline)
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
                  struct buffer *out, struct error *error)
{
    struct buffer said = {0};
    buffer_add(&said, "");
    buffer_add(out, "");
    if (!drain(process, pipes, (struct buffer *const[]){out, &said}))
        kill(child, SIGKILL);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    make_printable(said.bytes);
    if (!WIFEXITED(status))
        error_set(error, ERROR_CONFLICT, NULL, "%s gave no answer", process->arguments[0]);
    else if (WEXITSTATUS(status) != 0)
        error_set(error, ERROR_INVALID, NULL, "%s failed: %s", process->arguments[0], said.bytes);
    buffer_release(&said);
    return status == 0;
}

bool process_run(const struct process *process, struct buffer *out, struct error *error)
{
    int output[2] = {-1, -1}, complaints[2] = {-1, -1};
    pid_t child = 0;
    int status = pipe2(output, O_CLOEXEC) || pipe2(complaints, O_CLOEXEC)
                     ? errno
                     : spawn(process, (int[]){output[1], complaints[1]}, &child);
    close(output[1]);
    close(complaints[1]);
    bool ok = child > 0 && status == 0
                  ? await(process, child, (int[]){output[0], complaints[0]}, out, error)
                  : FAIL(error, ERROR_SYSTEM, "cannot run %s: %s", process->arguments[0],
                         strerror(status));
    close(output[0]);
    close(complaints[0]);
    return ok;
}
