#include "schema/spec/geometry_spec.h"

#include <inttypes.h>
#include <stdio.h>

#include "schema/json/write.h"

bool lattice_read(const cJSON *json, const struct lattice **out, struct error *error)
{
    size_t index = LATTICE_SQUARE;
    if (json && !json_read_choice(json, NAMES_IN(lattices, LATTICE_COUNT), &index, error))
        return false;
    *out = &lattices[index];
    return true;
}

/* Whether it is a list with one item for each axis. `items` says what they are. */
static bool check_axes(const cJSON *json, const struct lattice *lattice, const char *items,
                       struct error *error)
{
    if (cJSON_IsArray(json) && cJSON_GetArraySize(json) == (int)lattice->dimensions)
        return true;
    char expected[128];
    snprintf(expected, sizeof expected, "a list of %u %s, one for each axis of the %s lattice",
             lattice->dimensions, items, lattice->name);
    json_reject(json, expected, error);
    return false;
}

static uint64_t max_sites(const struct lattice *lattice)
{
    const struct geometry largest = geometry_of(lattice, lattice->max_size);
    return geometry_sites(&largest);
}

bool aspect_read(const cJSON *json, struct geometry *geometry, struct error *error)
{
    const struct lattice *lattice = geometry->lattice;
    if (!json)
        return true;
    if (!check_axes(json, lattice, "whole numbers", error))
        return false;
    for (uint32_t axis = 0; axis < lattice->dimensions; axis++) {
        int64_t factor;
        if (!json_read_integer(cJSON_GetArrayItem(json, (int)axis), 1, MAX_ASPECT, &factor, error))
            return FAIL(error, ERROR_INVALID,
                        "must hold whole numbers from 1 to %d, and the one for %c is not",
                        MAX_ASPECT, "xyz"[axis]);
        geometry->aspect[axis] = (uint32_t)factor;
    }
    return geometry_max_size(geometry) >= MIN_SIZE ||
           FAIL(error, ERROR_INVALID,
                "gives the %s lattice more than its %" PRIu64 " sites at every size", lattice->name,
                max_sites(lattice));
}

bool size_read(const cJSON *json, struct geometry *geometry, struct error *error)
{
    const struct lattice *lattice = geometry->lattice;
    int64_t size;
    if (!json_read_integer(json, MIN_SIZE, lattice->max_size, &size, error))
        return false;
    if (size > geometry_max_size(geometry))
        return FAIL(error, ERROR_INVALID,
                    "must be at most %u with this aspect, not %" PRId64
                    ": the %s lattice may have %" PRIu64 " sites",
                    geometry_max_size(geometry), size, lattice->name, max_sites(lattice));
    geometry_resize(geometry, (uint32_t)size);
    return true;
}

bool boundary_read(const cJSON *json, struct geometry *geometry, struct error *error)
{
    const bool is_list = cJSON_IsArray(json);
    if (is_list && !check_axes(json, geometry->lattice, "boundaries", error))
        return false;
    for (uint32_t axis = 0; json && axis < geometry->lattice->dimensions; axis++) {
        size_t index;
        if (!json_read_choice(is_list ? cJSON_GetArrayItem(json, (int)axis) : json,
                              NAMES(boundary_names, BOUNDARY_COUNT), &index, error))
            return false;
        geometry->boundaries[axis] = (enum boundary)index;
    }
    return true;
}

bool boundary_check(const struct system *system, struct error *error)
{
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++)
        if (system->states[field] > 2 &&
            geometry_has_boundary(&system->geometry, BOUNDARY_ANTIPERIODIC))
            return FAIL(error, ERROR_INVALID,
                        "antiperiodic negates the spins across a seam, and a spin with %u states "
                        "has no negative; use periodic or open",
                        system->states[field]);
    return true;
}

static void put_shape(cJSON *spec, const struct geometry *geometry)
{
    const uint32_t dimensions = geometry->lattice->dimensions;
    if (geometry_has_aspect(geometry)) {
        cJSON *aspect = json_put_array(spec, "aspect");
        for (uint32_t axis = 0; axis < dimensions; axis++)
            json_put_count(aspect, NULL, geometry->aspect[axis]);
    }
    if (geometry_is_periodic(geometry))
        return;
    cJSON *list = json_put_array(spec, "boundary");
    bool alike = true;
    for (uint32_t axis = 0; axis < dimensions; axis++) {
        json_put_string(list, NULL, boundary_names[geometry->boundaries[axis]]);
        alike &= geometry->boundaries[axis] == geometry->boundaries[0];
    }
    if (alike)
        json_put_string(spec, "boundary", boundary_names[geometry->boundaries[0]]);
}

void geometry_put(cJSON *spec, const struct geometry *geometry)
{
    json_put_string(spec, "lattice", geometry->lattice->name);
    json_put_count(spec, "size", geometry->size);
    put_shape(spec, geometry);
}

void geometry_add_shape(struct buffer *text, const struct geometry *geometry)
{
    cJSON *shape = json_object();
    put_shape(shape, geometry);
    if (shape->child)
        json_print(shape, text);
    cJSON_Delete(shape);
}
