/* What the parts of each realization's run say when they are set against each other: how much an
 * observable varies from one realization to the next, and whether it was still relaxing. */
#pragma once

#include "engine/analysis/job/disorder/averager.h"
#include "engine/analysis/job/results.h"

struct contrasts {
    const struct averager *averager;
    struct grouped sums;
    double *origins; /* of each observable: its value in the first realization */
    double *values, *row, *terms;
};

struct contrasts contrasts_create(const struct averager *averager, size_t realizations);
void contrasts_release(struct contrasts *contrasts);

/* Adds the realization that the averager has loaded from these statistics. */
void contrasts_add(struct contrasts *contrasts, const struct statistics *statistics);

/* Fills the relative variances, and warns of a drift. */
void contrasts_report(const struct contrasts *contrasts, struct results *results);
