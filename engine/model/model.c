#include "engine/model/model.h"

#include <math.h>

#include "engine/base/memory.h"

const char *const field_names[FIELD_COUNT] = {"sigma", "tau", "sigma_tau", "omega", "potts"};

static struct couplings symmetric(double j, double k)
{
    return (struct couplings){{j, j, k}};
}

struct couplings self_dual_couplings(double k)
{
    return symmetric(asinh(exp(-2 * k)) / 2, k);
}

struct couplings couplings_from_y(double y)
{
    /* 2 cos(mu), written so that it is exactly 0 at y = 1. */
    double k = log1p(2 * sin(M_PI * (1 - y) / 2)) / 4;
    /* Rounding must not put J below K near the Potts point. */
    double j = y == 0 ? k : fmax(self_dual_couplings(k).of[FIELD_SIGMA], k);
    return symmetric(j, k);
}

static struct couplings potts_point(void)
{
    return couplings_from_y(0);
}

static struct couplings zf_point(void)
{
    return couplings_from_y(0.5);
}

static struct couplings x2_point(void)
{
    return symmetric(-log(5.0 / 3 - M_SQRT2) / 4,
                     log(6 * (5 - 3 * M_SQRT2) / (11 - 6 * M_SQRT2)) / 4);
}

static struct couplings ising_point(void)
{
    return couplings_from_y(1);
}

const struct named_point named_points[] = {
    {"potts", potts_point},
    {"zf", zf_point},
    {"x2", x2_point},
    {"ising", ising_point},
};
const size_t named_point_count = LENGTH(named_points);
