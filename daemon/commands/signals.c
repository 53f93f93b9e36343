#include "daemon/commands/commands.h"
#include "engine/base/memory.h"

static void on_signal(uv_signal_t *handle, int number)
{
    (void)number;
    ((struct stop_signals *)handle->data)->caught = true;
    uv_stop(handle->loop);
}

void stop_signals_start(struct stop_signals *signals, uv_loop_t *loop)
{
    static const int numbers[LENGTH(signals->handles)] = {SIGTERM, SIGINT, SIGHUP};
    signals->caught = false;
    for (size_t i = 0; i < LENGTH(numbers); i++) {
        uv_signal_init(loop, &signals->handles[i]);
        signals->handles[i].data = signals;
        /* Under nohup a hang-up is to be ignored. */
        struct sigaction inherited;
        if (numbers[i] != SIGHUP || sigaction(SIGHUP, NULL, &inherited) != 0 ||
            inherited.sa_handler != SIG_IGN)
            uv_signal_start(&signals->handles[i], on_signal, numbers[i]);
    }
}

void stop_signals_close(struct stop_signals *signals)
{
    for (size_t i = 0; i < LENGTH(signals->handles); i++)
        uv_close((uv_handle_t *)&signals->handles[i], NULL);
}
