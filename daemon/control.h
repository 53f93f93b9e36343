/* What users ask of the queue. When one of these returns true, its effect is on disk; when it
 * returns false, nothing has changed. Any thread may call them, and the JSON stays the caller's. */
#pragma once

#include "daemon/service.h"
#include "daemon/store/lifecycle.h"

/* Checks a spec and stores it. The caller sets out->kind, and gets out->id. `key` is an idempotency
 * key, or NULL. A job that this service could never run is refused with ERROR_INVALID. */
bool control_submit(const struct service *service, const cJSON *json, const char *key,
                    struct resource *out, struct error *error);

/* Applies the body of a PATCH; see store_change. */
bool control_change(const struct service *service, struct resource resource, const cJSON *json,
                    struct error *error);

/* Local slices of a job that leaves the queue have been saved by the time it returns. */
bool control_act(const struct service *service, struct resource resource, enum action action,
                 struct error *error);

/* A slice of the job that is still running is thrown away when it ends. */
bool control_delete(const struct service *service, struct resource resource, struct error *error);
