#include "engine/analysis/statistics/series/tau_int.h"

bool tau_int_estimate(const double *rho, size_t lag_count, uint64_t sample_count,
                      double window_factor, struct tau_int *out)
{
    double sum = 0.5, absolute_sum = 0.5, squares = 1;
    bool oscillates = false;
    for (size_t lag = 1; lag < lag_count && !isnan(rho[lag]); lag++) {
        oscillates |= rho[lag] < 0 && rho_is_clear(rho[lag], squares, sample_count);
        squares += 2 * rho[lag] * rho[lag];
        sum += rho[lag];
        absolute_sum += fabs(rho[lag]);
        double envelope = oscillates ? absolute_sum : sum;
        if ((double)lag >= window_factor * envelope) {
            *out = (struct tau_int){{sum, NAN}, lag, .envelope = envelope};
            return true;
        }
    }
    return false;
}
