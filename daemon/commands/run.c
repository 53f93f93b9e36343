/* ashkind run: the daemon's own service, on a database that is thrown away. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/commands/commands.h"
#include "daemon/commands/save.h"
#include "daemon/control.h"
#include "daemon/describe.h"
#include "daemon/files.h"
#include "daemon/results/printout.h"
#include "engine/analysis/statistics/series/tau_int.h"
#include "engine/base/memory.h"
#include "schema/export/format.h"
#include "schema/json/parse.h"
#include "schema/spec/study_spec.h"

enum { WATCH_MILLISECONDS = 20, BAR_WIDTH = 30, WATCHES_PER_BAR = 10 };

struct session {
    struct service service;
    struct resource resource;
    bool shows_bar;
    unsigned watches;
};

static cJSON *describe(const struct session *session, struct error *error)
{
    return describe_resource(&session->service, session->resource, false, error);
}

static void draw_bar(const struct session *session)
{
    struct error ignored;
    cJSON *json = describe(session, &ignored);
    const double fraction = json_get_number(json_get(json, "progress"), "fraction");
    const double eta = ceil(json_get_number(json_get(json, "progress"), "eta_seconds"));
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < fraction * BAR_WIDTH ? '#' : '-';
    fprintf(stderr, "\r\033[K[%s] %3.0f%%", bar, 100 * fraction);
    if (!isnan(eta))
        fprintf(stderr, "  %.0f:%02.0f left", floor(eta / 60), fmod(eta, 60));
    const cJSON *target = json_get(json_get(json, "progress"), "target");
    if (!isnan(json_get_number(target, "error")))
        fprintf(stderr, "  error %.2g, target %g", json_get_number(target, "error"),
                json_get_number(target, "wanted_error"));
    cJSON_Delete(json);
}

static void watch(uv_timer_t *timer)
{
    struct session *session = timer->data;
    struct error error;
    enum state state;
    if (!store_state(session->service.store, session->resource, &state, &error) ||
        state_has_ended(state) || store_fault(session->service.store, &error))
        uv_stop(timer->loop);
    else if (session->shows_bar && session->watches++ % WATCHES_PER_BAR == 0)
        draw_bar(session);
}

static bool print_results(const struct session *session, const struct format *format,
                          struct error *error)
{
    if (store_fault(session->service.store, error))
        return FAIL(error, ERROR_STORAGE,
                    "cannot save to the scratch folder (set TMPDIR to use another): %s",
                    error->message);
    cJSON *json = describe(session, error);
    bool ok = json && (!json_get(json, "error") ||
                       FAIL(error, ERROR_SYSTEM, "%s", json_get_string(json, "error")));
    cJSON_Delete(json);
    const struct results_request request = {session->resource, format, DEFAULT_WINDOW_FACTOR, NAN,
                                            SIZE_MAX};
    struct printout *printout = ok ? printout_create(&session->service, &request, error) : NULL;
    if (!printout)
        return false;
    struct buffer text = {0};
    for (bool has_more = true; ok && has_more; text.size = 0) {
        has_more = printout_next(printout, &text);
        ok = ((text.size == 0 || fwrite(text.bytes, text.size, 1, stdout) == 1) &&
              fflush(stdout) == 0) ||
             FAIL(error, ERROR_STORAGE, "cannot write the results: %s", strerror(errno));
    }
    buffer_release(&text);
    ok = ok && printout_check(printout, error);
    printout_destroy(printout);
    return ok;
}

static bool run_spec(const struct settings *settings, const cJSON *spec, const char *format_name,
                     const struct saved_files *files, struct error *error)
{
    struct session session = {.resource.kind = study_spec_is_study(spec) ? KIND_STUDY : KIND_JOB,
                              .shows_bar = isatty(STDERR_FILENO)};
    const struct formats *formats =
        session.resource.kind == KIND_JOB ? &job_results_formats : &study_results_formats;
    size_t format;
    if (!names_find(NAMES_IN(formats->items, formats->count), format_name, "value", &format, error))
        return WITHIN(error, "--format");
    if (!saved_files_check(files, spec, error))
        return false;
    uv_loop_t *loop = uv_default_loop();
    if (!service_start(&session.service, loop, settings, error))
        return false;
    struct stop_signals signals;
    uv_timer_t timer = {.data = &session};
    stop_signals_start(&signals, loop);
    uv_timer_init(loop, &timer);
    bool ok = control_submit(&session.service, spec, NULL, &session.resource, error);
    if (ok) {
        uv_timer_start(&timer, watch, WATCH_MILLISECONDS, WATCH_MILLISECONDS);
        uv_run(loop, UV_RUN_DEFAULT);
        fputs(session.shows_bar ? "\r\033[K" : "", stderr);
        ok =
            signals.caught
                ? FAIL(error, ERROR_SYSTEM, "interrupted; only ashkind serve keeps unfinished work")
                : print_results(&session, &formats->items[format], error) &&
                      saved_files_write(files, session.service.store, session.resource.id, error);
    }
    service_stop(&session.service);
    stop_signals_close(&signals);
    uv_close((uv_handle_t *)&timer, NULL);
    uv_run(loop, UV_RUN_DEFAULT);
    service_destroy(&session.service);
    return ok;
}

bool command_run(char **arguments, struct error *error)
{
    struct settings settings;
    const char *format = "json", *path;
    struct saved_files files = {0};
    const struct option_entry options[] = {
        {"--format", "NAME",
         "json (default), text, csv, samples_csv (with disorder); for a study also exponents_csv, "
         "latex",
         OPTION_TEXT, .value = &format},
        SAVE_OPTIONS(files),
        WORKER_OPTIONS(settings),
    };
    const struct command_line line = {
        "Usage: ashkind run [OPTION]... SPEC.json|-\n"
        "Runs one job or study with no daemon, and prints its results.",
        options, LENGTH(options), "the spec's file, or - for standard input,"};
    struct buffer text = {0};
    bool ok = settings_defaults(&settings, error) &&
              options_parse(&line, arguments, &path, error) &&
              file_read(path, JSON_MAX_BYTES, &text, error);
    cJSON *spec = ok ? json_parse(text.bytes, text.size, error) : NULL;
    buffer_release(&text);
    if (!spec)
        return false;

    const char *scratch = getenv("TMPDIR");
    char *folder = path_printf("%s/ashkind-XXXXXX", scratch && *scratch ? scratch : "/tmp");
    settings.data = mkdtemp(folder);
    settings.durability = SCRATCH;
    ok = settings.data
             ? run_spec(&settings, spec, format, &files, error)
             : FAIL(error, ERROR_STORAGE, "cannot create %s: %s", folder, strerror(errno));
    if (settings.data)
        folder_remove(folder);
    free(folder);
    cJSON_Delete(spec);
    return ok;
}
