#include "api/footprint.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/socket.h>

#include "api/departure.h"
#include "daemon/clock.h"
#include "daemon/log.h"
#include "daemon/results/memory.h"
#include "engine/base/memory.h"
#include "schema/spec/graph_spec.h"
#include "schema/spec/study_size.h"

enum {
    /* Smaller bodies go uncounted, so that submitting and cancelling never wait. */
    SMALL_BODY = 256 << 10,
    /* So does work that takes less than this, such as printing a spec without a large graph. */
    SMALL_WORK = 4 << 20,
    /* How many client timeouts a request waits for memory, or a job for an upload. */
    WAIT_TIMEOUTS = 4,
    /* How many a download may keep others waiting. It is cut before a request would give up. */
    LOAN_TIMEOUTS = 2,

    /* In bytes. */
    PER_TABLE_BYTE = 4,    /* "1\n" becomes a double */
    PER_SPEC_BYTE = 40,    /* "[0,1]," becomes three JSON values */
    MOST_SPEC = 700 << 20, /* where the limit on values ends that */
    LISTED_COPIES = 4,     /* of a graph's text, which a list of jobs stores and prints for each */
    MOST_INFLATION = 1032, /* of gzip */
};

static bool takes_spec(const struct request *request)
{
    return strncmp(request->path, "/v1/jobs", strlen("/v1/jobs")) == 0 ||
           strncmp(request->path, "/v1/studies", strlen("/v1/studies")) == 0;
}

/* `text_size` is the body's size once it is inflated. */
static uint64_t body_bytes(const struct request *request, size_t size, size_t text_size)
{
    if (takes_spec(request))
        return size <= SMALL_BODY ? 0 : size + MIN(PER_SPEC_BYTE * size, MOST_SPEC);
    return size + (text_size > size ? text_size : 0) + PER_TABLE_BYTE * text_size +
           series_analysis_memory((double)text_size / 2);
}

/* Gzip's mark may follow the headers of a form. */
static size_t inflated_size(const struct request *request)
{
    const bool is_gzip = memmem(request->body, MIN(request->body_size, 4096), "\x1f\x8b\x08", 3);
    return is_gzip ? MIN(MOST_INFLATION * request->body_size, request->max_body)
                   : request->body_size;
}

/* Every GET below a job or a study analyses it, except for these. NULL for a request that takes
 * nothing, and for other methods, whose handlers say what they need. */
static memory_estimate *estimate_for(const struct request *request)
{
    static const struct {
        const char *name;
        memory_estimate *estimate;
    } views[] = {{"events", NULL},
                 {"series", series_memory},
                 {"snapshots", snapshots_memory},
                 {"spins", spins_memory}};
    if (request->resource.id == 0 || request->max_body > 0)
        return NULL;
    const char *view = strrchr(request->path, '/') + 1;
    memory_estimate *estimate = *view >= '0' && *view <= '9' ? description_memory : analysis_memory;
    for (size_t i = 0; i < LENGTH(views); i++)
        estimate = strcmp(view, views[i].name) == 0 ? views[i].estimate : estimate;
    return estimate;
}

bool footprint_is_analysis(const struct request *request)
{
    return estimate_for(request) == analysis_memory;
}

/* An absent resource takes nothing, and is left for the handler to report. */
static uint64_t resource_bytes(const struct request *request)
{
    memory_estimate *estimate = estimate_for(request);
    return estimate ? estimate(request->service->store, request->resource) : 0;
}

/* The graph that a study gives all its jobs is nearly all of the body. */
static uint64_t shared_graph_bytes(const struct request *request, const cJSON *spec)
{
    const int bonds = cJSON_GetArraySize(json_get(json_get(spec, "graph"), "bonds")),
              listed = cJSON_GetArraySize(json_get(spec, "jobs"));
    if (bonds == 0 || request->resource.kind == KIND_JOB)
        return 0;
    const double models = fmax(cJSON_GetArraySize(json_get(spec, "models")),
                               json_get_number(json_get(spec, "scan"), "steps")),
                 grid = fmax(models, 1) * fmax(cJSON_GetArraySize(json_get(spec, "algorithms")), 1),
                 jobs = fmin(fmax(grid, listed), 1 + (double)MAX_STUDY_BONDS / bonds);
    return (uint64_t)jobs * (graph_memory((size_t)bonds, true) +
                             (listed > 0 ? LISTED_COPIES : 1) * request->body_size);
}

struct wait {
    const struct request *request;
    double deadline;
};

/* A slice ends after its present sweep, however long that is, unless the disk is down. */
static bool has_waited_enough(void *context, bool on_tasks)
{
    const struct wait *wait = context;
    if (departure_is_certain(wait->request))
        return true;
    if (on_tasks && !store_fault(wait->request->service->store, &(struct error){0}))
        return false;
    return steady_seconds() > wait->deadline;
}

static uint64_t mebibytes(uint64_t bytes)
{
    return howmany(bytes, 1 << 20);
}

static bool reserve(const struct request *request, uint64_t bytes, struct error *error)
{
    const uint64_t total = request->service->settings->memory;
    struct wait wait = {request, steady_seconds() + WAIT_TIMEOUTS * request->timeout_seconds};
    return bytes < SMALL_WORK ||
           reservation_raise(request->memory, bytes,
                             (struct wait_limit){has_waited_enough, &wait}) ||
           FAIL(error, ERROR_SYSTEM,
                "this request needs about %" PRIu64
                " MiB of memory, and other work holds the budget of %" PRIu64
                " MiB; try again, or raise --memory",
                mebibytes(MIN(bytes, total)), mebibytes(total));
}

size_t footprint_max_body(const struct request *request)
{
    return MIN(request->max_body, request->service->settings->memory / 2);
}

bool footprint_reserve_upload(const struct request *request, size_t size, struct error *error)
{
    const uint64_t total = request->service->settings->memory;
    if (size <= SMALL_BODY)
        return true;
    if (size > footprint_max_body(request))
        return FAIL(error, ERROR_TOO_LARGE,
                    "the body is larger than half the memory budget of %" PRIu64
                    " MiB; send less, or raise --memory",
                    mebibytes(total));
    return reserve(request, body_bytes(request, size, size), error);
}

bool footprint_reserve(const struct request *request, struct error *error)
{
    return reserve(request,
                   request->body ? body_bytes(request, request->body_size, inflated_size(request))
                                 : resource_bytes(request),
                   error);
}

bool footprint_reserve_analysis(const struct request *request, struct error *error)
{
    return reserve(request, analysis_memory(request->service->store, request->resource), error);
}

bool footprint_reserve_description(const struct request *request, struct error *error)
{
    return reserve(request, description_memory(request->service->store, request->resource), error);
}

bool footprint_reserve_change(const struct request *request, struct error *error)
{
    return reserve(
        request, request->memory->bytes + change_memory(request->service->store, request->resource),
        error);
}

void footprint_count_description(const struct request *request)
{
    const uint64_t bytes = description_memory(request->service->store, request->resource);
    reservation_overdraw(request->memory, bytes < SMALL_WORK ? 0 : bytes);
}

bool footprint_reserve_submission(const struct request *request, const cJSON *spec,
                                  struct error *error)
{
    return reserve(request, request->memory->bytes + shared_graph_bytes(request, spec), error);
}

/* The socket stays open until the exchange has ended, and has released its memory. */
static void cut_connection(int socket)
{
    shutdown(socket, SHUT_RDWR);
    log_line("a download was cut short: it is slow, and other work waits for the memory that it "
             "holds; raise --memory");
}

void footprint_lend(const struct request *request)
{
    reservation_lend(request->memory,
                     (struct loan_terms){LOAN_TIMEOUTS * request->timeout_seconds, cut_connection,
                                         departure_socket(request)});
}

bool footprint_check_upload(const struct request *request, struct error *error)
{
    return request->memory->bytes == 0 ||
           budget_usage(request->service->budget).task_waited <=
               WAIT_TIMEOUTS * request->timeout_seconds ||
           FAIL(error, ERROR_SYSTEM,
                "this upload is slow, and jobs are waiting for the memory that it holds; try "
                "again, or raise --memory");
}
