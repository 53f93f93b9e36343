/* Models and numbers as people write them. */
#pragma once

#include <cjson/cJSON.h>

#include "engine/analysis/statistics/estimate.h"
#include "schema/buffer.h"

/* "zf", "y=0.5", "J=0.3 Jp=0.3 K=0.2": from the JSON of a model's spec. */
void label_model(const cJSON *model, struct buffer *out);

/* "zf, square, embedding": from an object with a model, a lattice and an algorithm. */
void label_simulation(const cJSON *object, struct buffer *out);

/* "omega", "staggered sigma": from an object with a field. */
void label_field(const cJSON *object, struct buffer *out);

/* A list of strings, such as a phase's `ordered`, with `joint` between them. */
void label_names(const cJSON *names, const char *joint, struct buffer *out);

/* The value and error of an object written by json_put_estimate; NANs if it is NULL. */
struct estimate estimate_in(const cJSON *object);

/* "1668.4(48)", with two digits of the error; `missing` where there is no value. */
void label_estimate(struct estimate estimate, const char *missing, struct buffer *out);

/* An object's `model`, and its `disorder` if it has any: "ising=1 with ising=0 at probability 0.2".
 */
void label_disordered_model(const cJSON *object, struct buffer *out);

/* "target: z_int = 0.48(2); an error of 0.03 is met": from the `target` of results. */
void label_target(const cJSON *target, struct buffer *out);
