/* The commands that need no HTTP. Each takes the arguments after its name. */
#pragma once

#include <uv.h>

#include "daemon/commands/options.h"

bool command_run(char **arguments, struct error *error);
bool command_work(char **arguments, struct error *error);

/* The options that `serve` and `run` share, as entries of a table. */
#define WORKER_OPTIONS(settings)                                                            \
    {"--workers",                                                                           \
     "N",                                                                                   \
     "cores to simulate on (default: all)",                                                 \
     OPTION_INTEGER,                                                                        \
     &(settings).workers,                                                                   \
     1,                                                                                     \
     MAX_WORKERS,                                                                           \
     NULL},                                                                                 \
    {                                                                                       \
        "--memory", "SIZE",                                                                 \
            "budget for running jobs, such as 16G (default: three quarters of the memory)", \
            OPTION_BYTES, &(settings).memory, 0, 0, NULL                                    \
    }

/* SIGTERM, SIGINT and SIGHUP stop the loop, from stop_signals_start until stop_signals_close. */
struct stop_signals {
    uv_signal_t handles[3];
    bool caught;
};
void stop_signals_start(struct stop_signals *signals, uv_loop_t *loop);
void stop_signals_close(struct stop_signals *signals);
