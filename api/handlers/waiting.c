#include "api/handlers/waiting.h"

#include "api/footprint.h"
#include "daemon/store/catalogue.h"

bool requested_wait(const struct request *request, double *seconds, struct error *error)
{
    return request_number(request, "wait", 0, 1e9, seconds, error);
}

static bool has_ended(void *context)
{
    const struct request *request = context;
    enum state state;
    return !store_state(request->service->store, request->resource, &state, &(struct error){0}) ||
           state_has_ended(state);
}

void wait_at_most(const struct request *request, double seconds)
{
    request_wait(request, seconds, has_ended, (void *)request);
}

bool wait_for_last_slices(const struct request *request)
{
    enum state state;
    if (!store_state(request->service->store, request->resource, &state, &(struct error){0}) ||
        state != CANCELLED)
        return false;
    scheduler_settle(request->service->scheduler);
    return true;
}

bool wait_for_end(const struct request *request, struct error *error)
{
    double seconds = 0;
    if (!requested_wait(request, &seconds, error))
        return false;
    if (seconds > 0) {
        wait_at_most(request, seconds);
        wait_for_last_slices(request);
    }
    /* The exchange leaves this to us, since the job may need the memory in order to end. */
    return !request_parameter(request, "wait") || footprint_reserve(request, error);
}
