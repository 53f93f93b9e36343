#include "engine/analysis/study/limits.h"

static struct ansatz plain(const char *name)
{
    return ansatz_with(name, CONSTANT_COUNT, 0);
}

static struct ansatz correction(double delta)
{
    return ansatz_with("correction", CONSTANT_DELTA, delta);
}

struct rivals xi_over_l_rivals(void)
{
    return (struct rivals){5,
                           {plain("constant"), plain("inverse_log"), plain("inverse_log_2l"),
                            correction(0.5), correction(1)}};
}

struct rivals li_sokal_rivals(void)
{
    return (struct rivals){9,
                           {plain("power"), ansatz_with("log_power", CONSTANT_K, 0), plain("log"),
                            plain("constant"), plain("inverse_log"), correction(0.125),
                            correction(0.25), correction(0.5), correction(1)}};
}
