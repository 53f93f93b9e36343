/* Jobs and studies as they stand, with forecasts, and the service's own state.
 * The caller deletes the documents. */
#pragma once

#include "daemon/service.h"
#include "daemon/store/catalogue.h"

/* The queue at one moment, for describing any number of resources. Starts with only the service
 * set, and is filled when it is first needed. */
struct outlook {
    const struct service *service;
    bool filled;
    size_t count;
    struct demand *demands; /* by falling priority, then rising time */
    double *totals;         /* totals[i] is the time of the first i */
};

void outlook_release(struct outlook *outlook);

/* `whole` adds what may be large: a job's graph, or a study's spec. */
cJSON *describe_resource(struct outlook *outlook, struct resource resource, bool whole,
                         struct error *error);

cJSON *describe_service(const struct service *service, struct error *error);
