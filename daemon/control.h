/* What users ask of the queue. When one of these returns true, its effect is on disk. */
#pragma once

#include "daemon/service.h"
#include "daemon/store/lifecycle.h"

/* Checks a spec and stores it; out->kind says which it is. `key` is an idempotency key, or NULL. */
bool control_submit(const struct service *service, const cJSON *json, const char *key,
                    struct resource *out, struct error *error);

bool control_change(const struct service *service, struct resource resource, const cJSON *json,
                    struct error *error);

/* Local slices of a job that leaves the queue have been saved by the time it returns. */
bool control_act(const struct service *service, struct resource resource, enum action action,
                 struct error *error);

bool control_delete(const struct service *service, struct resource resource, struct error *error);
