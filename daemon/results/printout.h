/* The results of a job or a study in one of their formats, printed a piece at a time. */
#pragma once

#include "daemon/service.h"
#include "schema/export/format.h"
#include "schema/resource.h"

struct results_request {
    struct resource resource;
    const struct format *format; /* from the formats of that kind of resource */
    double window_factor;
    double temperature; /* for a job; NAN for its own */
    size_t only_model;  /* for a study; see struct study_export */
};

/* Results that are analysed, and being printed. */
struct printout;

struct printout *printout_create(const struct service *service,
                                 const struct results_request *request, struct error *error);
void printout_destroy(struct printout *printout);

/* Appends about a megabyte, or all that is left. Returns whether there is more. */
bool printout_next(struct printout *printout, struct buffer *out);

/* Fails if what has been printed so far was cut short, because the store could not be read. */
bool printout_check(const struct printout *printout, struct error *error);
