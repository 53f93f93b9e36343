#include "engine/base/abandon.h"

static _Thread_local struct watch {
    bool (*is_unwanted)(void *context);
    void *context;
    bool has_begun;
} watch;

void abandon_when(bool (*is_unwanted)(void *context), void *context)
{
    watch = (struct watch){is_unwanted, context, false};
}

bool abandon_check(struct error *error)
{
    watch.has_begun = watch.has_begun || (watch.is_unwanted && watch.is_unwanted(watch.context));
    return !watch.has_begun ||
           FAIL(error, ERROR_SYSTEM,
                "the analysis was given up, since its client has left or the daemon is stopping");
}

bool abandon_has_begun(void)
{
    return watch.has_begun;
}
