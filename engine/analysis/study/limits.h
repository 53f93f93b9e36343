/* What xi / L, tau / C_H and the direction of the specific heat tend to as L grows, as in Salas and
 * Sokal's Tables 14 to 16 and their (4.40). */
#pragma once

#include "engine/analysis/study/study.h"

/* One quantity under rival ansätze. It has no fits if the model lacks the quantity. */
struct rival_fits {
    struct point_list points;
    size_t count;
    struct size_fit *fits;
};

struct limits {
    struct rival_fits xi_over_l[FIELD_COUNT]; /* the first fit is a constant, the paper's x* */
    struct rival_fits li_sokal, li_sokal_variational;
    struct rival_fits direction; /* one fit, where the limit is known */
};

/* The group must have sizes. */
struct limits limits_of(const struct group *group);
void limits_release(struct limits *limits);
