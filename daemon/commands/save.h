/* The files that ashkind run writes beside its results, since its database is thrown away. */
#pragma once

#include <cjson/cJSON.h>

#include "daemon/store/store.h"

/* NULL for one that is not wanted. */
struct saved_files {
    const char *correlation;
    const char *snapshots;
};

#define SAVE_OPTIONS(files)                                                           \
    {"--correlation", "FILE", "write a job's G(r) there, as CSV", OPTION_TEXT,        \
     .value = &(files).correlation},                                                  \
    {                                                                                 \
        "--snapshots", "FILE", "write a job's snapshots there, as .npy", OPTION_TEXT, \
            .value = &(files).snapshots                                               \
    }

/* Call it before the run. Fails if the spec will not give the files, or they cannot be written. */
bool saved_files_check(const struct saved_files *files, const cJSON *spec, struct error *error);

bool saved_files_write(const struct saved_files *files, struct store *store, int64_t job,
                       struct error *error);
