/* Takes a file out of what it travels in: a form, as `curl -F` sends it, and gzip. */
#pragma once

#include "engine/base/error.h"
#include "schema/table/span.h"

struct upload {
    struct span file; /* points into the body, unless it was inflated */
    char *inflated;
    size_t capacity;
};

/* Fails if the file inflates to more than `max_bytes`. The caller releases *out, also after a
 * failure. Any thread may call these. */
bool upload_open(struct span body, size_t max_bytes, struct upload *out, struct error *error);
void upload_release(struct upload *upload);
