/* Files that the build puts into the binary; see embed.py. */
#pragma once

#include <stddef.h>

struct embedded_file {
    const char *name;  /* without its folder; NULL ends a list */
    const char *bytes; /* with a NUL after them */
    size_t size;
};

/* Entry i takes a database from user_version i to i + 1. A released one never changes: to change
 * the schema, add the next number to schema/migrations/ and to meson.build. */
extern const struct embedded_file migration_files[];

extern const struct embedded_file openapi_files[];

/* The batch script. */
extern const struct embedded_file slurm_files[];

/* The dashboard. */
extern const struct embedded_file web_files[];
