#include "daemon/slurm/backend.h"

#include <limits.h>
#include <stdlib.h>
#include <uv.h>

#include "daemon/clock.h"
#include "daemon/files.h"
#include "daemon/log.h"
#include "daemon/slurm/round.h"
#include "daemon/slurm/shape.h"
#include "engine/base/memory.h"

/* However often it is woken, the controller is asked no more often than this. */
#define LEAST_SECONDS_BETWEEN_ROUNDS 1.0

struct slurm_backend {
    struct slurm_site site;
    uv_thread_t thread;
    atomic_bool stop;

    uv_mutex_t lock; /* for all below */
    uv_cond_t woken;
    bool wanted_soon;
    struct slurm_status status;
};

static void publish_and_rest(struct slurm_backend *backend, const struct slurm_status *status)
{
    const double poll = backend->site.client.settings->poll_seconds, ended = steady_seconds();
    uv_mutex_lock(&backend->lock);
    const bool had_fault = backend->status.fault.kind != ERROR_NONE,
               has_fault = status->fault.kind != ERROR_NONE;
    if (has_fault && !had_fault && !atomic_load(&backend->stop))
        log_line("waiting for Slurm: %s", status->fault.message);
    if (had_fault && !has_fault)
        log_line("no longer waiting for Slurm");
    backend->status = *status;
    while (!atomic_load(&backend->stop)) {
        double rest = backend->wanted_soon ? MIN(poll, LEAST_SECONDS_BETWEEN_ROUNDS) : poll;
        double left = ended + rest - steady_seconds();
        if (left <= 0)
            break;
        (void)uv_cond_timedwait(&backend->woken, &backend->lock, (uint64_t)(left * 1e9));
    }
    backend->wanted_soon = false;
    uv_mutex_unlock(&backend->lock);
}

static void make_rounds(void *argument)
{
    struct slurm_backend *backend = argument;
    while (!atomic_load(&backend->stop)) {
        struct slurm_status status;
        slurm_round(&backend->site, &status);
        publish_and_rest(backend, &status);
    }
}

static bool prepare_site(struct slurm_site *site, const struct settings *settings,
                         struct error *error)
{
    char instance[INSTANCE_SIZE], path[PATH_MAX];
    size_t size = sizeof path;
    if (!store_instance(site->store, instance, error) ||
        !folder_create(settings->slurm.spool, 0700, error))
        return false;
    if (!realpath(settings->slurm.spool, path))
        return FAIL(error, ERROR_STORAGE, "cannot enter the spool folder %s",
                    settings->slurm.spool);
    site->root = path_printf("%s/%s", path, instance);
    site->lock_path = path_printf("%s/sbatch.lock", settings->data);
    site->client.job_name = path_printf("ashkind-%s", instance);
    /* The relocatable archive starts this program through a loader, which would be found here. */
    const char *program =
        settings->slurm.worker ? settings->slurm.worker : getenv("ASHKIND_PROGRAM");
    if (!program && uv_exepath(path, &size) != 0)
        return FAIL(error, ERROR_SYSTEM, "cannot find this program's path; give --slurm-worker");
    site->client.program = path_printf("%s", program ? program : path);
    /* The last sbatch before a crash may have left its request on the way. */
    site->doubt_until = steady_seconds() + settings->slurm.poll_seconds;
    return slurm_client_configure(&site->client, error) && folder_create(site->root, 0700, error);
}

struct slurm_backend *slurm_start(struct store *store, const struct settings *settings,
                                  struct error *error)
{
    struct slurm_backend *backend = allocate(1, sizeof *backend);
    backend->site =
        (struct slurm_site){.store = store,
                            .client = {.settings = &settings->slurm, .stop = &backend->stop},
                            .max_array = SLURM_MAX_ARRAY};
    if (uv_mutex_init(&backend->lock) || uv_cond_init(&backend->woken))
        abort();
    if (prepare_site(&backend->site, settings, error) &&
        (uv_thread_create(&backend->thread, make_rounds, backend) == 0 ||
         FAIL(error, ERROR_SYSTEM, "cannot start the Slurm thread")))
        return backend;
    slurm_destroy(backend);
    return NULL;
}

void slurm_stop(struct slurm_backend *backend)
{
    atomic_store(&backend->stop, true);
    slurm_wake(backend);
    uv_thread_join(&backend->thread);
}

void slurm_destroy(struct slurm_backend *backend)
{
    uv_cond_destroy(&backend->woken);
    uv_mutex_destroy(&backend->lock);
    free(backend->site.root);
    free(backend->site.lock_path);
    free(backend->site.client.job_name);
    free(backend->site.client.program);
    buffer_release(&backend->site.shapes);
    buffer_release(&backend->site.backoffs);
    free(backend);
}

void slurm_wake(struct slurm_backend *backend)
{
    uv_mutex_lock(&backend->lock);
    backend->wanted_soon = true;
    uv_cond_signal(&backend->woken);
    uv_mutex_unlock(&backend->lock);
}

bool slurm_is_blocked(const struct slurm_backend *backend, const struct job_record *job,
                      char *cause, size_t capacity)
{
    return backend && job->backend == BACKEND_SLURM && job->state == QUEUED &&
           store_is_blocked(backend->site.store, job->id, cause, capacity);
}

struct slurm_status slurm_status(struct slurm_backend *backend)
{
    uv_mutex_lock(&backend->lock);
    struct slurm_status status = backend->status;
    uv_mutex_unlock(&backend->lock);
    return status;
}
