/* What may be changed in a job or a study after submission. */
#pragma once

#include "schema/spec/study_spec.h"

struct change {
    bool has_name, has_priority;
    char name[NAME_SIZE];
    int64_t priority;
    int64_t sweeps;            /* 0 leaves them as they are */
    int64_t samples;           /* of the disorder; likewise */
    int64_t replicas;          /* of a job without; likewise, and only a target adds them */
    const cJSON *sizes;        /* to add to a study, or NULL; borrowed from the request */
    const cJSON *target_json;  /* likewise; the caller reads it into ... */
    struct target_spec target; /* ... this, over the target that there is */
};

bool change_read(const cJSON *json, bool for_study, struct change *out, struct error *error);

/* The samples in the JSON of a spec, or NAN if it has no disorder. */
double spec_samples(const cJSON *spec);

/* Applies a change to the JSON of a job's spec. Sweeps and samples can only grow: fewer are an
 * error for a job that was addressed itself, and are ignored for a member of a study, which also
 * keeps its name. */
bool change_job(const struct change *change, bool as_member, cJSON *spec, struct error *error);

/* Applies it to the JSON of a study's spec, and reads the result into *out. The jobs in *out are
 * only those that the change adds. */
bool change_study(const struct change *change, cJSON *spec, struct study_spec *out,
                  struct error *error);
