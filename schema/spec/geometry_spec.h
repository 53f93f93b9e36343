/* The fields of a spec that describe its geometry. Each reader takes NULL for a field that was
 * left out, and leaves it to the caller to name the field in an error. */
#pragma once

#include "engine/model/system.h"
#include "schema/buffer.h"
#include "schema/json/read.h"

/* The square lattice if `json` is NULL. */
bool lattice_read(const cJSON *json, const struct lattice **out, struct error *error);

/* These three are read in this order, into a geometry_of the lattice. */
bool aspect_read(const cJSON *json, struct geometry *geometry, struct error *error);
bool size_read(const cJSON *json, struct geometry *geometry, struct error *error);
bool boundary_read(const cJSON *json, struct geometry *geometry, struct error *error);

/* Fails, with the reason, if the system's boundaries have no meaning for its spins. */
bool boundary_check(const struct system *system, struct error *error);

/* Adds the lattice and the size, and the aspect and the boundary where they are not the default.
 * A spec that has neither can therefore be given another lattice as it stands. */
void geometry_put(cJSON *spec, const struct geometry *geometry);

/* Appends the aspect and the boundary to the text of a job's identity, likewise. */
void geometry_add_shape(struct buffer *text, const struct geometry *geometry);
