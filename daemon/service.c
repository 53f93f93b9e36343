#include "daemon/service.h"

#include "daemon/clock.h"
#include "daemon/errand.h"

bool service_start(struct service *service, uv_loop_t *loop, const struct settings *settings,
                   struct error *error)
{
    *service = (struct service){.settings = settings, .started = steady_seconds()};
    service->budget = budget_create(settings->memory);
    service->store = store_open(settings->data, settings->durability, error);
    const bool has_store = service->store && (settings->durability == SCRATCH ||
                                              errands_watch(service->store, settings->data, error));
    if (has_store && settings->slurm.spool)
        service->slurm = slurm_start(service->store, settings, error);
    if (has_store && (service->slurm || !settings->slurm.spool))
        service->scheduler =
            scheduler_start(loop, service->store, service->budget, settings, error);
    if (service->scheduler) {
        service->spare =
            spare_create(service->scheduler, service->budget, (size_t)settings->workers);
        service->planner = planner_start(service, error);
    }
    if (service->planner)
        return true;
    service_stop(service);
    uv_run(loop, UV_RUN_NOWAIT);
    service_destroy(service);
    return false;
}

void service_stop(struct service *service)
{
    if (service->store)
        store_interrupt(service->store);
    if (service->scheduler)
        scheduler_stop(service->scheduler);
    if (service->slurm)
        slurm_stop(service->slurm);
}

void service_destroy(struct service *service)
{
    if (service->planner)
        planner_destroy(service->planner);
    spare_destroy(service->spare);
    if (service->scheduler)
        scheduler_destroy(service->scheduler);
    if (service->slurm)
        slurm_destroy(service->slurm);
    if (service->store)
        store_close(service->store);
    budget_destroy(service->budget);
}

void service_wake(const struct service *service)
{
    scheduler_wake(service->scheduler);
    if (service->slurm)
        slurm_wake(service->slurm);
}
