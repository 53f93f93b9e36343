#include "schema/export/plain/queue.h"

#include <string.h>

#include "engine/base/memory.h"
#include "schema/export/plain/caption.h"
#include "schema/export/plain/layout.h"

enum { NAME_COLUMNS = 40 };

bool plain_is_in(const cJSON *resource, enum state state)
{
    return strcmp(json_get_string(resource, "state"), state_names[state]) == 0;
}

bool plain_has_ended(const cJSON *resource)
{
    return plain_is_in(resource, DONE) || plain_is_in(resource, FAILED) ||
           plain_is_in(resource, CANCELLED);
}

static bool is_blocked(const cJSON *resource)
{
    return cJSON_IsTrue(json_get(resource, "blocked"));
}

static const char *state_label(const cJSON *resource)
{
    return is_blocked(resource) ? "blocked" : json_get_string(resource, "state");
}

/* An open target's, or else NULL. */
static const cJSON *open_target(const cJSON *resource)
{
    const cJSON *target = json_get(json_get(resource, "progress"), "target");
    return plain_has_ended(resource) ? NULL : target;
}

/* Until a target has a forecast, only the time of its present round is known. */
static bool lacks_forecast(const cJSON *resource)
{
    return open_target(resource) &&
           isnan(json_get_number(open_target(resource), "forecast_cpu_seconds"));
}

/* Rounded down, so that only what is complete reads 100%. */
static double percent_done(const cJSON *resource)
{
    return floor(100 * fmax(json_get_number(json_get(resource, "progress"), "fraction"), 0));
}

/* A forecast is rough, so whole seconds will do. NAN for what has ended, or has none. */
static double seconds_left(const cJSON *resource)
{
    const double eta = lacks_forecast(resource)
                           ? json_get_number(open_target(resource), "round_eta_seconds")
                           : json_get_number(json_get(resource, "progress"), "eta_seconds");
    return eta > 0 ? ceil(eta) : NAN;
}

static bool is_study(const cJSON *resource)
{
    return json_get(resource, "job_states") != NULL;
}

void plain_progress(const cJSON *resource, struct buffer *out)
{
    const double jobs = cJSON_GetArraySize(json_get(resource, "jobs")),
                 done = json_get_number(json_get(resource, "job_states"), "done"),
                 failed = json_get_number(json_get(resource, "job_states"), "failed");
    buffer_add(out, state_label(resource));
    if (plain_is_in(resource, DONE))
        return;
    if (open_target(resource))
        buffer_printf(out, " in round %.0f", json_get_number(open_target(resource), "round"));
    if (!lacks_forecast(resource))
        buffer_printf(out, ", %.0f%% done", percent_done(resource));
    if (done > 0)
        buffer_printf(out, " (%.0f of %.0f jobs)", done, jobs);
    if (failed > 0)
        buffer_printf(out, ", with %.0f failed job%s", failed, failed > 1 ? "s" : "");
    if (isfinite(seconds_left(resource))) {
        buffer_add(out, ", about ");
        plain_duration(seconds_left(resource), out);
        buffer_add(out, lacks_forecast(resource) ? " left of this round" : " left");
    }
}

static bool varies(const cJSON *items, const char *member)
{
    const cJSON *item;
    cJSON_ArrayForEach(item, items)
        if (strcmp(json_get_string(json_get(item, "caption"), member),
                   json_get_string(json_get(items->child, "caption"), member)) != 0)
            return true;
    return false;
}

static void add_progress_cells(const cJSON *resource, struct buffer *table)
{
    buffer_printf(table, "\t%s\t", state_label(resource));
    if (!lacks_forecast(resource))
        buffer_printf(table, "%.0f%%", percent_done(resource));
    buffer_add(table, "\t");
    if (isfinite(seconds_left(resource))) {
        buffer_add(table, lacks_forecast(resource) ? "over " : "");
        plain_duration(seconds_left(resource), table);
    }
    buffer_add(table, "\t");
    plain_duration(json_get_number(json_get(resource, "progress"), "cpu_seconds"), table);
}

/* `owner` is the study that these jobs belong to, or NULL. What it has said is not repeated. */
static void print_items(const cJSON *items, const cJSON *owner, struct buffer *out)
{
    const bool names_algorithm = varies(items, "algorithm"), of_studies = is_study(items->child);
    struct buffer table = {0};
    buffer_printf(&table, "%s\tstate\tdone\tleft\tCPU\tmodel\tlattice\talgorithm\tname\n",
                  of_studies ? "study\tjobs" : "job\tstudy");
    const cJSON *item;
    cJSON_ArrayForEach(item, items) {
        const cJSON *caption = json_get(item, "caption");
        const char *name = json_get_string(caption, "name");
        buffer_printf(&table, "%.0f\t", json_get_number(item, "id"));
        if (of_studies)
            buffer_printf(&table, "%d", cJSON_GetArraySize(json_get(item, "jobs")));
        else if (!owner && cJSON_IsNumber(json_get(item, "study")))
            buffer_printf(&table, "%.0f", json_get_number(item, "study"));
        add_progress_cells(item, &table);
        buffer_printf(&table, "\t%s\t%s\t%s\t", json_get_string(caption, "model"),
                      json_get_string(caption, "lattice"),
                      names_algorithm ? json_get_string(caption, "algorithm") : "");
        if (strcmp(name, json_get_string(owner, "name")) != 0)
            utf8_add_printable(&table, name, NAME_COLUMNS);
        buffer_add(&table, "\n");
    }
    plain_table_apart(&table, "rrlrrr", out);
}

void plain_list(const cJSON *page, struct buffer *out)
{
    const cJSON *items = json_get(page, "items");
    if (!items->child)
        buffer_printf(out, "no %s\n", json_get_string(page, "kind"));
    print_items(items, NULL, out);
    if (*json_get_string(page, "next"))
        buffer_printf(out, "more: %s&format=text\n", json_get_string(page, "next"));
}

void plain_target(const cJSON *resource, struct buffer *out)
{
    const cJSON *target = json_get(json_get(resource, "progress"), "target");
    if (!target)
        return;
    plain_label("target", out);
    buffer_printf(out, "%s to an error of %g, within ", json_get_string(target, "of"),
                  json_get_number(target, "wanted_error"));
    plain_duration(json_get_number(target, "max_cpu_seconds"), out);
    buffer_add(out, " of CPU time");
    if (has_value(target)) {
        buffer_add(out, cJSON_IsTrue(json_get(target, "met")) ? "; met, at "
                        : plain_has_ended(resource)           ? "; not met, at "
                                                              : "; so far ");
        label_estimate(estimate_in(target), "-", out);
    }
    buffer_add(out, "\n");
    if (open_target(resource))
        plain_labelled("", json_get_string(target, "decision"), out);
}

static void print_spending(const cJSON *resource, struct buffer *out)
{
    const cJSON *progress = json_get(resource, "progress"),
                *walk = json_get(progress, "multicanonical");
    plain_label("spent", out);
    plain_duration(json_get_number(progress, "cpu_seconds"), out);
    buffer_printf(out, " of CPU time, for %.0f measured sweeps\n",
                  json_get_number(progress, "sweeps"));
    if (walk) {
        plain_label("weights", out);
        buffer_printf(out, "%s; %g round trips\n",
                      cJSON_IsTrue(json_get(walk, "weights_converged")) ? "converged"
                                                                        : "not converged",
                      json_get_number(walk, "round_trips"));
    }
    plain_labelled("created", json_get_string(resource, "created"), out);
    plain_labelled("finished", json_get_string(resource, "finished"), out);
}

static void print_counts(const char *label, const cJSON *counts, struct buffer *out)
{
    plain_label(label, out);
    const size_t start = out->size;
    const cJSON *count;
    cJSON_ArrayForEach(count, counts)
        if (count->valuedouble > 0)
            buffer_printf(out, "%s%.0f %s", out->size > start ? ", " : "", count->valuedouble,
                          count->string);
    buffer_add(out, out->size > start ? "\n" : "none\n");
}

/* A study waits for what blocks the first of its listed jobs that is blocked. */
static const char *reason_to_wait(const cJSON *resource)
{
    const cJSON *items = json_get(resource, "items"), *item;
    cJSON_ArrayForEach(item, items)
        if (is_blocked(item))
            return json_get_string(item, "waiting");
    return json_get_string(resource, "waiting");
}

void plain_resource(const cJSON *resource, struct buffer *out)
{
    plain_label(kind_names[is_study(resource) ? KIND_STUDY : KIND_JOB], out);
    buffer_printf(out, "%.0f", json_get_number(resource, "id"));
    if (cJSON_IsNumber(json_get(resource, "study")))
        buffer_printf(out, ", of study %.0f", json_get_number(resource, "study"));
    buffer_add(out, "\n");
    plain_caption(resource, out);
    plain_label("state", out);
    plain_progress(resource, out);
    buffer_add(out, "\n");
    plain_labelled("", reason_to_wait(resource), out);
    plain_labelled("error", json_get_string(resource, "error"), out);
    plain_target(resource, out);
    if (is_study(resource))
        print_counts("jobs", json_get(resource, "job_states"), out);
    print_spending(resource, out);
    plain_warnings(resource, out);
    if (is_study(resource))
        print_items(json_get(resource, "items"), resource, out);
    if (json_get_number(resource, "more") > 0)
        buffer_printf(out, "and %.0f more: /v1/jobs?study=%.0f&format=text\n",
                      json_get_number(resource, "more"), json_get_number(resource, "id"));
}

void plain_history(const cJSON *history, struct buffer *out)
{
    const cJSON *events = json_get(history, "items"), *event;
    struct buffer table = {0};
    buffer_add(&table, "time\tevent\tsweeps\tmessage\n");
    cJSON_ArrayForEach(event, events) {
        buffer_printf(&table, "%s\t%s\t%.0f\t", json_get_string(event, "time"),
                      json_get_string(event, "type"), json_get_number(event, "sweeps"));
        utf8_add_printable(&table, json_get_string(event, "message"), WHOLE);
        buffer_add(&table, "\n");
    }
    plain_caption(history, out);
    plain_table_apart(&table, "llr", out);
}

static void add_bytes(double bytes, const char *after, struct buffer *out)
{
    static const char *const units[] = {"KiB", "MiB", "GiB", "TiB"};
    size_t unit = 0;
    for (bytes /= 1024; bytes >= 1024 && unit + 1 < LENGTH(units); bytes /= 1024)
        unit++;
    buffer_printf(out, "%.*f %s%s", bytes > 0 && bytes < 10, bytes, units[unit], after);
}

void plain_service(const cJSON *service, struct buffer *out)
{
    const cJSON *workers = json_get(service, "workers"), *memory = json_get(service, "memory"),
                *disk = json_get(service, "disk"), *slurm = json_get(service, "slurm");
    plain_label("ashkind", out);
    buffer_printf(out, "%s, %s kernel, up for ", json_get_string(service, "version"),
                  json_get_string(service, "kernel"));
    plain_duration(json_get_number(service, "uptime_seconds"), out);
    buffer_add(out, "\n");
    plain_labelled("fault", json_get_string(service, "fault"), out);
    plain_label("workers", out);
    buffer_printf(out, "%.0f of %.0f busy", json_get_number(workers, "busy"),
                  json_get_number(workers, "total"));
    if (json_get_number(workers, "site_sweeps_per_second") > 0)
        buffer_printf(out, ", at %.1f million site updates a second",
                      json_get_number(workers, "site_sweeps_per_second") / 1e6);
    buffer_add(out, "\n");
    plain_label("memory", out);
    add_bytes(json_get_number(memory, "reserved_bytes") + json_get_number(memory, "request_bytes"),
              " of ", out);
    add_bytes(json_get_number(memory, "budget_bytes"), " reserved\n", out);
    plain_label("disk", out);
    add_bytes(json_get_number(disk, "database_bytes"), " in the database, ", out);
    add_bytes(json_get_number(disk, "free_bytes"), " free\n", out);
    if (cJSON_IsObject(slurm)) {
        plain_label("Slurm", out);
        buffer_printf(out, "%.0f replicas submitted, of which %.0f are running",
                      json_get_number(slurm, "in_flight"), json_get_number(slurm, "running"));
        const double blocked = json_get_number(slurm, "blocked_jobs");
        if (blocked > 0)
            buffer_printf(out, "; %.0f job%s blocked", blocked, blocked > 1 ? "s are" : " is");
        buffer_add(out, "\n");
        plain_labelled("fault", json_get_string(slurm, "fault"), out);
    }
    print_counts("jobs", json_get(service, "jobs"), out);
    print_counts("studies", json_get(service, "studies"), out);
    if (json_get(service, "items")->child)
        print_items(json_get(service, "items"), NULL, out);
    if (json_get_number(service, "more") > 0)
        buffer_printf(out, "and %.0f more: /v1/jobs?format=text\n",
                      json_get_number(service, "more"));
}
