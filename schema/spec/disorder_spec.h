/* Random bonds as the user asked for them: {"model": model, "probability": p, "samples": n}. */
#pragma once

#include "schema/spec/model_spec.h"

enum { MAX_SAMPLES = 1000000, DEFAULT_SAMPLE_SERIES = 1024 };

struct disorder_spec {
    struct model_spec model; /* without a temperature */
    double probability;
    int64_t samples;       /* 0 without disorder */
    int64_t thinned_bytes; /* that each sample keeps for reweighting; see thinned.h */
    int64_t series_every;  /* only the samples whose number it divides store a series */
};

/* Reads it, and adds it to the system of the main model. Where that model asked for its critical
 * temperature, it gets that of the disordered one, or is refused. */
bool disorder_spec_read(const cJSON *json, struct model_spec *main_model, struct system *system,
                        struct disorder_spec *out, struct error *error);

cJSON *disorder_spec_json(const struct disorder_spec *disorder);

/* Only what fixes the distribution of the bonds: `model` and `probability`. */
cJSON *disorder_spec_identity(const struct disorder_spec *disorder);
