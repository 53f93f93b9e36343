/* Algorithms side by side. */
#pragma once

#include "engine/analysis/study/study.h"

struct comparison_row {
    struct estimate tau_int;
    struct estimate ratio;              /* over the reference's at the same size, as in (4.48) */
    struct estimate seconds_per_sample; /* of CPU, for one that is independent */
};

/* A group whose model ran under several algorithms. */
struct comparison {
    const struct group *group;
    const struct group *reference; /* the first with that model, which has no ratios */
    struct comparison_row *rows;   /* one for each member */
    struct estimate mean_ratio;
};

struct comparisons {
    size_t count;
    struct comparison *items;
};

struct comparisons comparisons_of(const struct study *study);
void comparisons_release(struct comparisons *comparisons);
