/* Wires the parts together: the command line, and for `serve` the service and the HTTP server. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "api/server.h"
#include "daemon/commands/commands.h"
#include "daemon/files.h"
#include "daemon/log.h"
#include "engine/base/memory.h"
#include "schema/json/read.h"

static bool parse_serve(char **arguments, struct settings *settings, struct server_settings *http,
                        struct error *error)
{
    static const char *const memory_options[SLURM_MEMORY_COUNT] = {"mem", "mem-per-cpu", "none"};
    struct slurm_settings *slurm = &settings->slurm;
    const struct option_entry options[] = {
        {"--listen", "HOST:PORT", "address (default: 127.0.0.1:8350); port 0 picks a free one",
         OPTION_TEXT, .value = &http->listen},
        {"--data", "DIR", "data folder (default: $XDG_STATE_HOME/ashkind)", OPTION_TEXT,
         .value = &settings->data},
        WORKER_OPTIONS(*settings),
        {"--checkpoint-seconds", "S", "most work that a crash can cost a worker (default: 10)",
         OPTION_SECONDS, &settings->checkpoint_seconds, 0.001, .most = 86400},
        {"--token-file", "FILE", "holds the bearer token; needed for any address but loopback",
         OPTION_TEXT, .value = &http->token_file},
        {"--read-token-file", "FILE", "holds a second token that may only read", OPTION_TEXT,
         .value = &http->read_token_file},
        {"--tls-cert", "FILE", "certificate chain in PEM, to serve HTTPS", OPTION_TEXT,
         .value = &http->tls_certificate},
        {"--tls-key", "FILE", "its private key", OPTION_TEXT, .value = &http->tls_key},
        {"--allow-host", "NAME", "a name under which browsers reach the daemon; may be repeated",
         OPTION_LIST, http->hosts, .most = MAX_ALLOWED_HOSTS, .count = &http->host_count},
        {"--client-timeout", "S", "drops an idle or slow client after this (default: 30)",
         OPTION_SECONDS, &http->timeout_seconds, 1, .most = 3600},
        {"--slurm-spool", "DIR", "turns the Slurm back end on; a folder that the nodes share",
         OPTION_TEXT, .value = &slurm->spool},
        {"--slurm-partition", "NAME", "partition to submit to", OPTION_TEXT,
         .value = &slurm->partition},
        {"--slurm-account", "NAME", "account to charge", OPTION_TEXT, .value = &slurm->account},
        {"--slurm-minutes", "N", "time limit of each Slurm job (default: 240)", OPTION_INTEGER,
         &slurm->minutes, 1, .most = 525600},
        {"--slurm-memory", "HOW", "asks for memory with mem (default) or mem-per-cpu, or with none",
         OPTION_CHOICE, &slurm->memory, .choices = NAMES(memory_options, SLURM_MEMORY_COUNT)},
        {"--slurm-max-jobs", "N", "most replicas in Slurm at once (default: 100)", OPTION_INTEGER,
         &slurm->max_jobs, 1, .most = 100000},
        {"--slurm-option", "OPTION", "one more argument for sbatch; may be repeated", OPTION_LIST,
         slurm->options, .most = MAX_SBATCH_OPTIONS, .count = &slurm->option_count},
        {"--slurm-worker", "PATH", "this program as the nodes see it (default: its path here)",
         OPTION_TEXT, .value = &slurm->worker},
        {"--slurm-slice-seconds", "S", "time between checkpoints on a node (default: 60)",
         OPTION_SECONDS, &slurm->slice_seconds, 0.01, .most = 86400},
        {"--slurm-poll-seconds", "S", "time between calls of squeue (default: 10)", OPTION_SECONDS,
         &slurm->poll_seconds, 0.05, .most = 3600},
    };
    const struct command_line line = {"Usage: ashkind serve [OPTION]...\nRuns the daemon.", options,
                                      LENGTH(options), NULL};
    *http = (struct server_settings){.listen = "127.0.0.1:8350", .timeout_seconds = 30};
    return settings_defaults(settings, error) &&
           options_parse(&line, arguments, &(const char *){NULL}, error);
}

static char *default_data_folder(struct error *error)
{
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (state && state[0] == '/')
        return path_printf("%s/ashkind", state);
    if (home && *home)
        return path_printf("%s/.local/state/ashkind", home);
    error_set(error, ERROR_INVALID, "--data", "is required when HOME is not set");
    return NULL;
}

static void exit_now(int number)
{
    (void)number;
    _exit(EXIT_SUCCESS);
}

static void on_hangup(uv_signal_t *handle, int number)
{
    (void)number;
    server_reload(handle->data);
}

/* Destroys the server. */
static bool serve(struct server *server, const struct settings *settings, struct error *error)
{
    uv_loop_t *loop = uv_default_loop();
    struct service service;
    if (!service_start(&service, loop, settings, error)) {
        server_destroy(server);
        return false;
    }
    struct stop_signals signals;
    stop_signals_start(&signals, loop);
    bool ok = server_start(server, loop, &service, error);
    uv_signal_t hangup = {.data = server};
    uv_signal_init(loop, &hangup);
    if (ok) {
        uv_signal_start(&hangup, on_hangup, SIGHUP);
        log_line("ashkind %s: %d workers, %s kernel, data in %s", ASHKIND_VERSION,
                 (int)settings->workers, isa_names[settings->isa], settings->data);
        printf("listening on %s\n", server_url(server));
        fflush(stdout);
        uv_run(loop, UV_RUN_DEFAULT);
    }
    uv_close((uv_handle_t *)&hangup, NULL);
    signal(SIGHUP, SIG_IGN);
    server_stop(server);
    service_stop(&service);
    if (ok) {
        /* All work is saved. A long analysis or backup is not worth waiting for. */
        log_line("stopped; all work is saved");
        signal(SIGALRM, exit_now);
        alarm(1);
    }
    stop_signals_close(&signals);
    uv_run(loop, UV_RUN_DEFAULT);
    server_destroy(server);
    service_destroy(&service);
    alarm(0);
    return ok;
}

static bool command_serve(char **arguments, struct error *error)
{
    struct settings settings;
    struct server_settings http;
    if (!parse_serve(arguments, &settings, &http, error))
        return false;
    /* SIGHUP reloads files while the daemon serves, and must not end it before or after that. */
    signal(SIGHUP, SIG_IGN);
    /* Each connection may need a socket and three files of the database. */
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = MAX(files.rlim_cur, MIN(files.rlim_max, 8 * (rlim_t)MAX_CONNECTIONS));
        setrlimit(RLIMIT_NOFILE, &files);
    }
    char *folder = settings.data ? NULL : default_data_folder(error);
    settings.data = settings.data ? settings.data : folder;
    struct server *server = settings.data ? server_create(&http, error) : NULL;
    bool ok = server && serve(server, &settings, error);
    free(folder);
    return ok;
}

static bool command_help(char **arguments, struct error *error)
{
    (void)arguments, (void)error;
    puts("Ashkin-Teller Monte Carlo as a service.\n\n"
         "  ashkind serve [OPTION]...            run the daemon\n"
         "  ashkind run [OPTION]... SPEC.json|-  run one job or study, and print its results\n"
         "  ashkind work FOLDER                  what a Slurm job runs\n"
         "  ashkind --version\n\n"
         "Each command has a --help. ASHKIND_ISA=portable|avx2|avx512 overrides the kernel.");
    return true;
}

static bool command_version(char **arguments, struct error *error)
{
    (void)arguments, (void)error;
    puts("ashkind " ASHKIND_VERSION);
    return true;
}

int main(int count, char **arguments)
{
    static const struct {
        const char *name;
        bool (*run)(char **arguments, struct error *error);
    } commands[] = {
        {"serve", command_serve}, {"run", command_run}, {"work", command_work},
        {"--help", command_help}, {"-h", command_help}, {"--version", command_version},
    };
    enum { EXIT_BAD_INPUT = 2 };
    if (count < 2) {
        command_help(NULL, NULL);
        return EXIT_BAD_INPUT;
    }
    /* A closed socket and a file at its size limit are errors to handle, not reasons to die. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
#ifdef M_MMAP_THRESHOLD
    /* Left alone, glibc raises these after the first large block, and keeps the later ones. */
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 8 << 20);
#endif
    struct error error;
    size_t index;
    if (names_find(NAMES_IN(commands, LENGTH(commands)), arguments[1], "command", &index, &error) &&
        commands[index].run(arguments + 1, &error))
        return EXIT_SUCCESS;
    fprintf(stderr, "ashkind: %s\n", error.message);
    return error.kind == ERROR_INVALID || error.kind == ERROR_SYNTAX ? EXIT_BAD_INPUT
                                                                     : EXIT_FAILURE;
}
