/* The tracks that show whether a field is ordered; see order.h. */
#pragma once

#include "engine/analysis/study/curves/track.h"

enum order_measure {
    ORDEREDNESS,
    ORDER_LOGIT,
    LOG_CHI,
    LOG_XI_OVER_L,
    WRAPPING_X,
    WRAPPING_ANY,
    WRAPPING_ALL
};
extern const char *const order_measure_quantities[]; /* what each is made from */

/* It has no holes: it keeps only the nodes that have a value, and where reweighting gives none, as
 * for a staggered field whose series is not stored, the jobs are the nodes. So its curve is its
 * own, with the system and these nodes and nothing else. It may have no node at all. */
struct track order_track_create(const struct curve *curve, struct order_parameter order,
                                enum order_measure measure);
void order_track_release(struct track *track);
