#include "engine/base/share.h"

static struct sharer {
    bool (*run)(void *context, const struct shared_work *work, struct error *error);
    void *context;
} sharer;

bool share_run_alone(const struct shared_work *work, struct error *error)
{
    for (size_t index = 0; index < work->count; index++)
        if (!work->run(work->context, index, error))
            return false;
    return true;
}

bool share_run(const struct shared_work *work, struct error *error)
{
    return sharer.run && work->count > 1 ? sharer.run(sharer.context, work, error)
                                         : share_run_alone(work, error);
}

void share_through(bool (*run)(void *context, const struct shared_work *work, struct error *error),
                   void *context)
{
    sharer = (struct sharer){run, context};
}
