/* The commands that need no HTTP. Each takes the arguments from its own name on. */
#pragma once

#include <uv.h>

#include "daemon/commands/options.h"
#include "daemon/settings.h"

bool command_run(char **arguments, struct error *error);
bool command_work(char **arguments, struct error *error);

/* The options that `serve` and `run` share, as entries of a table. */
#define WORKER_OPTIONS(settings) workers_option(&(settings)), memory_option(&(settings))

static inline struct option_entry workers_option(struct settings *settings)
{
    return (struct option_entry){"--workers",
                                 "N",
                                 "cores to simulate on (default: all)",
                                 OPTION_INTEGER,
                                 &settings->workers,
                                 1,
                                 .most = MAX_WORKERS};
}

static inline struct option_entry memory_option(struct settings *settings)
{
    return (struct option_entry){
        "--memory", "SIZE",
        "budget for jobs and analyses, such as 16G (default: three quarters of the memory)",
        OPTION_BYTES, .value = &settings->memory};
}

/* From stop_signals_start until stop_signals_close, SIGTERM and SIGINT stop the loop. So does
 * SIGHUP, unless it was being ignored. */
struct stop_signals {
    uv_signal_t handles[3];
    bool caught;
};
void stop_signals_start(struct stop_signals *signals, uv_loop_t *loop);
void stop_signals_close(struct stop_signals *signals);
