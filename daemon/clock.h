/* Every decision uses the steady clock, so setting the date disturbs nothing. The calendar's is
 * only stored and shown. */
#pragma once

#include <time.h>

static inline double clock_seconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline double steady_seconds(void)
{
    return clock_seconds(CLOCK_MONOTONIC);
}

static inline double calendar_seconds(void)
{
    return clock_seconds(CLOCK_REALTIME);
}
