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

/* The rest is for text; see schema/export/plain/queue.h. This adds its caption to a document about
 * a resource, and takes the document over. It passes on a NULL, and its error. */
cJSON *describe_with_caption(struct store *store, struct resource resource, bool whole,
                             cJSON *document, struct error *error);

/* Likewise adds a few of a study's jobs, chosen from those that need attention first. With a study
 * of 0 the document is the service's, and gets only jobs that have not ended. */
cJSON *describe_with_jobs(const struct service *service, int64_t study, cJSON *document,
                          struct error *error);
