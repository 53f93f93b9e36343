/* The document for a configuration. The caller deletes it. */
#pragma once

#include "schema/spec/job_spec.h"

struct spins_view {
    int64_t replica;
    int64_t max_width; /* of more rows or columns than this, only every so many are given */
    int64_t layer;     /* the sites with this z, or ALL_LAYERS */
};
enum { ALL_LAYERS = -1 };

/* The spins as rows along x. NULL if there is no such layer. */
cJSON *spins_json(const struct job_spec *spec, const struct chain_state *state,
                  struct spins_view view, struct error *error);
