/* The exponents of one of a study's groups, and whether they are critical ones at all. */
#pragma once

#include "engine/analysis/study/coexistence_limit.h"
#include "engine/analysis/study/scaling/exponents.h"

/* The transition of the group's model, at whichever temperature that lies. */
struct group_transition {
    enum transition_order order;
    bool has_two_peaks;
    struct coexistence_limit limit; /* at a transition of first order */
};

struct group_exponents {
    struct group_transition transition;
    struct exponents exponents; /* at a transition of first order, none has a value */
};

/* The steps of a scan are not meant to be critical. So they draw no warning for it, and get
 * asymptotic estimates only where they are known to be. */
struct group_exponents *group_exponents_create(const struct group *group, bool is_scan_step);
void group_exponents_destroy(struct group_exponents *found);
