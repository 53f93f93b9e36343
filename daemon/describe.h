/* Gathers how jobs, studies and the service stand, and why a job waits, for schema/resource.h to
 * write. Any thread may call these. The caller deletes the documents, which are NULL on failure. */
#pragma once

#include "daemon/forecast.h"

/* `whole` adds what may be large: a job's graph, or a study's spec. */
cJSON *describe_resource(const struct service *service, struct resource resource, bool whole,
                         struct error *error);

/* One of many resources that share a forecast, without what may be large. */
cJSON *describe_item(struct forecast *forecast, struct resource resource, struct error *error);

cJSON *describe_history(const struct service *service, struct resource resource,
                        struct error *error);
cJSON *describe_service(const struct service *service, struct error *error);
