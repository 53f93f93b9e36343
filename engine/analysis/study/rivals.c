#include "engine/analysis/study/rivals.h"

static struct ansatz correction(double delta)
{
    return ansatz_with("correction", CONSTANT_DELTA, delta);
}

struct rivals xi_over_l_rivals(void)
{
    return (struct rivals){5,
                           {ansatz_named("constant"), ansatz_named("inverse_log"),
                            ansatz_named("inverse_log_2l"), correction(0.5), correction(1)}};
}

struct rivals li_sokal_rivals(void)
{
    return (struct rivals){9,
                           {ansatz_named("power"), ansatz_with("log_power", CONSTANT_K, 0),
                            ansatz_named("log"), ansatz_named("constant"),
                            ansatz_named("inverse_log"), correction(0.125), correction(0.25),
                            correction(0.5), correction(1)}};
}
