/* The transition of one of a study's models, and whether its exponents are critical ones at all. */
#pragma once

#include "engine/analysis/study/transition.h"

enum model_role {
    MODEL_ALONE,
    MODEL_OF_TARGET, /* its exponents keep their data, for the planner */

    /* The steps of a scan are not meant to be critical. So they raise no doubt for that, and get
     * asymptotic estimates only where they are known to be. */
    MODEL_OF_SCAN,
};

/* At whichever temperature it lies. The caller releases it. */
struct transition model_transition(const struct group *group, enum model_role role);
