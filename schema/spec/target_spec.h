/* A precision to reach: {"of": name, "error": e, "max_cpu_seconds": s}. */
#pragma once

#include "schema/json/read.h"

enum { TARGET_NAME_SIZE = 64, DEFAULT_TARGET_CPU_SECONDS = 3600 };

/* All zeros for none. */
struct target_spec {
    char of[TARGET_NAME_SIZE];
    double error;
    double max_cpu_seconds;
    bool adds_sizes;
    int64_t max_size; /* of those that it adds; 0 for no limit */
    bool is_repeat;   /* of work that spent this budget: it runs its first round, and no more */
};

/* A field that the JSON leaves out keeps its value in *target, if it has one. The name is checked
 * by target_check, a study's `plan` is read by study_plan_apply, and `spent` by pilot.c. */
bool target_spec_read(const cJSON *json, struct target_spec *target, struct error *error);

cJSON *target_spec_json(const struct target_spec *target);

/* Work that its budget ended would plan on if it were repeated, since the repeat needs no pilots
 * and may run faster. So its spec reads back with `target.spent`, a checksum of the budget and the
 * runs. A submission with the same checksum is a repeat, and any edit of those makes it new work.
 */
struct spent_mark {
    uint64_t sum;
};
enum { SPENT_MARK_SIZE = 17 };

/* Adds a job, from the JSON of its spec. Their order does not matter. A mark starts as zeros. */
void spent_mark_add(struct spent_mark *mark, const cJSON *job);
void spent_mark_print(struct spent_mark mark, const struct target_spec *target,
                      char out[SPENT_MARK_SIZE]);
