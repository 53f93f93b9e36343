/* The document for a configuration. The caller deletes it. */
#pragma once

#include "schema/spec/job_spec.h"

struct spins_view {
    int64_t replica;
    int64_t max_width; /* of more rows or columns than this, only every so many are given */
    int64_t layer;     /* the sites with this coordinate along the axis, or ALL_LAYERS */
    size_t axis;
    int64_t snapshot; /* its number in the replica, or LAST_CHECKPOINT */
};
enum { ALL_LAYERS = -1, LAST_CHECKPOINT = -1 };

/* The spins after so many sweeps, as rows along x, or along y in a layer across x. NULL if there is
 * no such layer. */
cJSON *spins_json(const struct job_spec *spec, uint64_t sweeps, const uint8_t *spins,
                  struct spins_view view, struct error *error);
