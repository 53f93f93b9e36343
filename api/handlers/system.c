/* The daemon's own state, for people and for monitoring. */
#include <unistd.h>

#include "api/handlers/handlers.h"
#include "daemon/describe.h"
#include "engine/base/memory.h"

static bool handle_status(const struct request *request, struct reply *reply, struct error *error)
{
    const struct format *format = reply_format(request, &service_formats, error);
    if (!format)
        return false;
    cJSON *status = describe_service(request->service, error);
    if (format->has_caption)
        status = describe_with_jobs(request->service, 0, status, error);
    return reply_formatted(reply, format, status);
}

/* Each is a member of the status document. One with no `member` has a series for each state. */
static const struct metric {
    const char *name, *type, *group, *member, *help;
} metrics[] = {
    {"jobs", "gauge", "jobs", NULL, "Jobs in each state."},
    {"studies", "gauge", "studies", NULL, "Studies in each state."},
    {"workers", "gauge", "workers", "total", "Local workers."},
    {"workers_busy", "gauge", "workers", "busy", "Local workers in use."},
    {"site_sweeps_total", "counter", "workers", "site_sweeps",
     "Sites times sweeps saved by local workers."},
    {"memory_budget_bytes", "gauge", "memory", "budget_bytes",
     "Memory that jobs and requests may use."},
    {"memory_reserved_bytes", "gauge", "memory", "reserved_bytes",
     "Memory set aside for running jobs."},
    {"memory_request_bytes", "gauge", "memory", "request_bytes",
     "Memory set aside for uploads, analyses and downloads."},
    {"database_bytes", "gauge", "disk", "database_bytes", "Size of the database and its log."},
    {"disk_free_bytes", "gauge", "disk", "free_bytes", "Free space on the database's disk."},
    {"slurm_replicas_in_flight", "gauge", "slurm", "in_flight", "Replicas that Slurm has."},
    {"slurm_replicas_running", "gauge", "slurm", "running", "Replicas that Slurm is running."},
    {"slurm_jobs_blocked", "gauge", "slurm", "blocked_jobs",
     "Jobs that Slurm will not start until someone changes something."},
};

static void add_heading(struct buffer *out, const char *name, const char *type, const char *help)
{
    buffer_printf(out, "# HELP ashkind_%s %s\n# TYPE ashkind_%s %s\n", name, help, name, type);
}

static void add_metric(struct buffer *out, const struct metric *metric, const cJSON *group)
{
    add_heading(out, metric->name, metric->type, metric->help);
    if (metric->member)
        buffer_printf(out, "ashkind_%s %.0f\n", metric->name,
                      json_get_number(group, metric->member));
    for (int state = 0; !metric->member && state < STATE_COUNT; state++)
        buffer_printf(out, "ashkind_%s{state=\"%s\"} %.0f\n", metric->name, state_names[state],
                      json_get_number(group, state_names[state]));
}

static bool handle_metrics(const struct request *request, struct reply *reply, struct error *error)
{
    cJSON *status = describe_service(request->service, error);
    if (!status)
        return false;
    struct buffer out = {0};
    for (const struct metric *metric = metrics; metric < metrics + LENGTH(metrics); metric++)
        if (cJSON_IsObject(json_get(status, metric->group)))
            add_metric(&out, metric, json_get(status, metric->group));
    add_heading(&out, "storage_fault", "gauge", "1 while the database takes no writes.");
    buffer_printf(&out, "ashkind_storage_fault %d\n", cJSON_IsString(json_get(status, "fault")));
    add_heading(&out, "slurm_fault", "gauge", "1 while work waits for a trouble of the cluster.");
    buffer_printf(&out, "ashkind_slurm_fault %d\n",
                  cJSON_IsString(json_get(json_get(status, "slurm"), "fault")));
    add_heading(&out, "build_info", "gauge", "The version and the kernel in use.");
    buffer_printf(&out, "ashkind_build_info{version=\"%s\",kernel=\"%s\"} 1\n",
                  json_get_string(status, "version"), json_get_string(status, "kernel"));
    cJSON_Delete(status);
    return reply_bytes(reply, "text/plain; version=0.0.4; charset=utf-8", &out);
}

static bool handle_backup(const struct request *request, struct reply *reply, struct error *error)
{
    const int file = store_backup(request->service->store, error);
    if (file < 0)
        return false;
    reply_response(reply, "application/vnd.sqlite3",
                   MHD_create_response_from_fd64((uint64_t)lseek(file, 0, SEEK_END), file));
    reply_header(reply, MHD_HTTP_HEADER_CONTENT_DISPOSITION,
                 "attachment; filename=\"" DATABASE_NAME "\"");
    return true;
}

static bool handle_health(const struct request *request, struct reply *reply, struct error *error)
{
    (void)request, (void)error;
    struct buffer out = {0};
    buffer_add(&out, "ok\n");
    return reply_bytes(reply, TEXT_MEDIA_TYPE, &out);
}

const struct route system_routes[] = {
    {"GET", "/v1/status", handle_status, ACCESS_READ, "format", 0, 0},
    {"GET", "/v1/backup", handle_backup, ACCESS_READ, "", 0, 0},
    {"GET", "/metrics", handle_metrics, ACCESS_READ, "", 0, 0},
    {"GET", "/healthz", handle_health, ACCESS_PUBLIC, "", 0, 0},
    {0},
};
