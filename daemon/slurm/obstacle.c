#include "daemon/slurm/obstacle.h"

#include <inttypes.h>
#include <string.h>

#include "daemon/clock.h"
#include "daemon/log.h"
#include "engine/base/memory.h"

enum { RENEWAL_POLLS = 60, PATIENCE_POLLS = 12, MAX_DOUBLINGS = 8 };

static void block(struct shape *shape, const char *reason, const char *remedy)
{
    struct error cause;
    error_set(&cause, ERROR_CONFLICT, NULL,
              "Slurm will not start a replica with %u thread%s and %" PRIu64 " MB (%s); %s",
              shape->threads, shape->threads > 1 ? "s" : "", shape->megabytes, reason, remedy);
    if (strcmp(cause.message, shape->obstacle.cause.message) != 0)
        log_line("%s", cause.message);
    shape->obstacle.cause = cause;
    shape->obstacle.clear_since = 0;
}

static void lift(struct shape *shape)
{
    if (!shape_is_blocked(shape))
        return;
    log_line("replicas with %u thread%s and %" PRIu64 " MB are no longer blocked on Slurm",
             shape->threads, shape->threads > 1 ? "s" : "", shape->megabytes);
    shape->obstacle = (struct obstacle){.relapses = shape->obstacle.relapses};
}

/* On a busy cluster, a probe that is free to start may wait for hours, and the others should queue
 * meanwhile. But Slurm checks some limits only when a job's turn has come, and shows "Priority"
 * until then. So each false hope doubles the time for which the next probe has to look well. */
static void note_ordinary_wait(const struct slurm_site *site, struct shape *shape)
{
    struct obstacle *obstacle = &shape->obstacle;
    const double now = steady_seconds();
    if (obstacle->clear_since == 0)
        obstacle->clear_since = now;
    if (now - obstacle->clear_since <
        site->client.settings->poll_seconds * (PATIENCE_POLLS << obstacle->relapses))
        return;
    obstacle->relapses = MIN(obstacle->relapses + 1, MAX_DOUBLINGS);
    lift(shape);
}

enum standing obstacle_observe(struct slurm_site *site, const struct placement *placement,
                               const struct slurm_job *job)
{
    struct shape *shape = shape_of(site, placement->threads, placement->memory);
    struct obstacle *obstacle = &shape->obstacle;
    const bool is_probe = placement->batch == obstacle->probe;
    const struct pending pending = diagnose_pending(job->reason);
    if (pending.kind == PENDING_BLOCKED || pending.kind == PENDING_ABANDONED) {
        if (is_probe || !shape_is_blocked(shape))
            block(shape, job->reason, pending.remedy);
        obstacle->matters = true;
        const bool is_spent =
            pending.kind == PENDING_ABANDONED && steady_seconds() >= obstacle->renew_at;
        return is_probe && !is_spent ? STANDING_PROBE : STANDING_FUTILE;
    }
    if (is_probe && pending.kind == PENDING_ORDINARY)
        note_ordinary_wait(site, shape);
    return placement->batch == obstacle->probe ? STANDING_PROBE : STANDING_ORDINARY;
}

/* The shape whose probe this is, or NULL. Its job may have been deleted. */
static struct shape *probed_by(const struct slurm_site *site, const struct placement *placement)
{
    size_t count;
    struct shape *shapes = shapes_of(site, &count);
    for (size_t i = 0; i < count; i++)
        if (shapes[i].obstacle.probe == placement->batch)
            return &shapes[i];
    return NULL;
}

void obstacle_note_start(struct slurm_site *site, const struct placement *placement)
{
    struct shape *shape = probed_by(site, placement);
    if (shape) {
        lift(shape);
        shape->obstacle.relapses = 0;
    }
}

void obstacle_note_end(struct slurm_site *site, const struct placement *placement,
                       const struct slurm_job *job)
{
    struct shape *shape = probed_by(site, placement);
    if (placement->sweeps > placement->from_sweeps || (job && strcmp(job->state, "CANCELLED") != 0))
        obstacle_note_start(site, placement);
    else if (shape)
        shape->obstacle.probe = 0;
}

void obstacle_set_probe(const struct slurm_site *site, struct shape *shape, int64_t batch)
{
    shape->obstacle.probe = batch;
    shape->obstacle.renew_at =
        steady_seconds() + RENEWAL_POLLS * site->client.settings->poll_seconds;
    shape->obstacle.clear_since = 0;
}

static const char *obstacle_to(void *site, uint32_t threads, uint64_t memory)
{
    struct shape *shape = shape_of(site, threads, memory);
    shape->obstacle.matters = true;
    return shape_is_blocked(shape) ? shape->obstacle.cause.message : NULL;
}

void obstacle_review(struct slurm_site *site, struct slurm_status *status)
{
    struct error error;
    if (!store_set_blocked(site->store, obstacle_to, site, &site->blockage.jobs, &error)) {
        slurm_note_fault(status, &error);
        return;
    }
    site->blockage.cause = (struct error){0};
    size_t count;
    struct shape *shapes = shapes_of(site, &count);
    for (size_t i = 0; i < count; i++) {
        struct obstacle *obstacle = &shapes[i].obstacle;
        if (!obstacle->matters && !obstacle->probe)
            lift(&shapes[i]);
        obstacle->matters = false;
        if (site->blockage.cause.kind == ERROR_NONE)
            site->blockage.cause = obstacle->cause;
    }
}
