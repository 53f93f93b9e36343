/* The exponents of one of a study's groups, and whether they are critical ones at all. */
#pragma once

#include "engine/analysis/scaling/exponents.h"
#include "engine/analysis/study/first_order.h"

/* The order is that of the model's transition, at whichever temperature that lies. */
struct group_order {
    enum transition_order order;
    bool has_two_peaks;
    struct coexistence_limit limit; /* at a transition of first order */
};

struct group_order group_order_of(const struct group *group);

/* The steps of a scan are not meant to be critical. So they draw no warning for it, and get
 * asymptotic estimates only where they are known to be. At a transition of first order no exponent
 * has a value. The caller releases *out. */
void group_exponents(const struct group *group, bool is_scan_step, struct exponents *out);
