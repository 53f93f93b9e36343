/* Algorithms side by side. */
#pragma once

#include "engine/analysis/study/study.h"

/* The first group with this one's model, if that model ran under several algorithms; else NULL. */
const struct group *comparison_reference(const struct study *study, const struct group *group);

struct comparison_row {
    struct estimate tau_int;
    struct estimate ratio;              /* over the reference's at the same size, as in (4.48) */
    struct estimate seconds_per_sample; /* of CPU, for one that is independent */
};

/* Fills a row for each member, and returns the mean of the ratios. The reference has none. */
struct estimate comparison_fill(const struct group *group, const struct group *reference,
                                struct comparison_row *rows);
