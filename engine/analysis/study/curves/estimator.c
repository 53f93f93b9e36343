#include "engine/analysis/study/curves/estimator.h"

#include <assert.h>

#include "engine/base/memory.h"

static const struct estimator *const estimators[] = {
    [OVER_SWEEPS] = &multi_histogram_estimator,
    [OVER_WEIGHTS] = &multicanonical_estimator,
    [OVER_SAMPLES] = &disorder_estimator,
};

const struct estimator *estimator_for(enum averaging averaging)
{
    assert(averaging < LENGTH(estimators) && estimators[averaging]);
    return estimators[averaging];
}
