/* Measures the extras of a chain's layout, each on the form of the configuration that it needs. */
#pragma once

#include "engine/update/path.h"

struct extras;

/* The most bytes that it takes. */
uint64_t extras_memory(const struct chain_setup *setup, const struct path *path);

/* The setup must outlive it. NULL if there is no memory. */
struct extras *extras_create(const struct chain_setup *setup, const struct path *path,
                             struct error *error);
void extras_destroy(struct extras *extras); /* NULL is fine */

/* Where the sweep before a measurement leaves its census; NULL if no extra needs one. */
struct census *extras_census(struct extras *extras);

/* Adds the extras to a sample that the path has measured from `state`. The sample's `extra` then
 * points to channels that last until the next call. */
void extras_measure(struct extras *extras, const void *state, struct sample *sample);
