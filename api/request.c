#include "api/request.h"

#include <assert.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>

#include "daemon/clock.h"
#include "engine/analysis/statistics/series/tau_int.h"

enum { MAX_PARAMETERS = 16 };

const char *request_header(const struct request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

const char *request_parameter(const struct request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_GET_ARGUMENT_KIND, name);
}

static bool conclude(bool ok, cJSON *value, const char *name, struct error *error)
{
    cJSON_Delete(value);
    if (ok)
        return true;
    error->kind = ERROR_SYNTAX;
    return WITHIN(error, "%s", name);
}

bool request_number(const struct request *request, const char *name, double least, double most,
                    double *out, struct error *error)
{
    cJSON *value = json_from_word(request_parameter(request, name));
    return conclude(!value || json_read_number(value, least, most, out, error), value, name, error);
}

bool request_integer(const struct request *request, const char *name, int64_t least, int64_t most,
                     int64_t *out, struct error *error)
{
    cJSON *value = json_from_word(request_parameter(request, name));
    return conclude(!value || json_read_integer(value, least, most, out, error), value, name,
                    error);
}

bool request_choice(const struct request *request, const char *name, struct names choices,
                    size_t *out, struct error *error)
{
    cJSON *value = json_from_word(request_parameter(request, name));
    return conclude(!value || json_read_choice(value, choices, out, error), value, name, error);
}

bool request_window(const struct request *request, double *out, struct error *error)
{
    *out = DEFAULT_WINDOW_FACTOR;
    return request_number(request, "window", 1, 100, out, error);
}

struct parameter_check {
    struct names allowed;
    bool seen[MAX_PARAMETERS];
    bool ok;
    struct error *error;
};

static bool check_value(const char *name, const char *value, struct error *error)
{
    if (strcmp(name, "watch") != 0)
        return value || FAIL_FIELD(error, name, "needs a value");
    return !value || !*value || strcmp(value, "1") == 0 || strcmp(value, "true") == 0 ||
           FAIL_FIELD(error, name, "takes no value; write ?watch, or leave it out");
}

static enum MHD_Result check_parameter(void *context, enum MHD_ValueKind kind, const char *name,
                                       const char *value)
{
    (void)kind;
    struct parameter_check *check = context;
    size_t index;
    if (!*name && !value)
        return MHD_YES;
    check->ok = names_find(check->allowed, name, "parameter", &index, check->error) &&
                (!check->seen[index] ||
                 FAIL_FIELD(check->error, name, "is repeated; give each parameter once")) &&
                check_value(name, value, check->error);
    if (!check->ok) {
        check->error->kind = ERROR_SYNTAX;
        return MHD_NO;
    }
    check->seen[index] = true;
    return MHD_YES;
}

bool request_check_parameters(const struct request *request, const char *allowed,
                              struct error *error)
{
    char list[256], *rest = list;
    const char *names[MAX_PARAMETERS];
    size_t count = 0;
    snprintf(list, sizeof list, "%s", allowed);
    assert(strlen(allowed) < sizeof list);
    while (rest && *rest) {
        assert(count < MAX_PARAMETERS);
        names[count++] = strsep(&rest, " ");
    }
    struct parameter_check check = {NAMES(names, count), .ok = true, .error = error};
    MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, check_parameter, &check);
    return check.ok;
}

bool request_watches(const struct request *request)
{
    return MHD_lookup_connection_value_n(request->connection, MHD_GET_ARGUMENT_KIND, "watch",
                                         strlen("watch"), NULL, NULL) == MHD_YES;
}

bool request_wants_text(const struct request *request)
{
    const char *format = request_parameter(request, "format");
    return request_watches(request) || (format && strcmp(format, "text") == 0);
}

bool request_is_over(const struct request *request)
{
    struct pollfd client = {
        MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
        POLLRDHUP, 0};
    return poll(&client, 1, 0) > 0 || store_is_interrupted(request->service->store);
}

void request_wait(const struct request *request, double seconds, bool (*is_ready)(void *context),
                  void *context)
{
    struct store *store = request->service->store;
    for (const double deadline = steady_seconds() + seconds;;) {
        const int64_t seen = store_revision(store);
        if (is_ready(context) || request_is_over(request) || steady_seconds() >= deadline)
            return;
        /* Nothing wakes us when the client leaves. */
        store_wait(store, seen, fmin(deadline - steady_seconds(), 1));
    }
}
