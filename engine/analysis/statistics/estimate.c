#include "engine/analysis/statistics/estimate.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_errno.h>

/* By default GSL aborts on any failure, such as a singular matrix or a failed allocation. This
 * runs before main, and makes it return a status instead. It lives here because a static link
 * takes only the files that are called, and every analysis calls this one. */
__attribute__((constructor)) static void turn_off_gsl_aborts(void)
{
    gsl_set_error_handler_off();
}

double jackknife_error(const double *left_out, size_t count)
{
    double shift = 0, scatter = 0;
    for (size_t i = 0; i < count; i++)
        shift += (left_out[i] - left_out[0]) / (double)count;
    for (size_t i = 0; i < count; i++) {
        double deviation = left_out[i] - left_out[0] - shift;
        scatter += deviation * deviation;
    }
    return scatter > 0 && isfinite(scatter) ? sqrt(scatter * (double)(count - 1) / (double)count)
                                            : NAN;
}

double chi2_level(double chi2, size_t dof)
{
    if (dof == 0)
        return 1;
    /* Far out in the tail GSL would underflow. */
    return chi2 < 1200 + 2 * (double)dof ? gsl_cdf_chisq_Q(chi2, (double)dof) : 0;
}

static double share_below(const struct hypothesis *hypotheses, size_t count, double value)
{
    double share = 0;
    for (const struct hypothesis *each = hypotheses; each < hypotheses + count; each++)
        if (each->probability > 1e-10)
            share += each->probability *
                     erfc((each->estimate.value - value) / (M_SQRT2 * each->estimate.error)) / 2;
    return share;
}

double mixture_quantile(const struct hypothesis *hypotheses, size_t count, double share)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        const struct estimate each = hypotheses[i].estimate;
        low = fmin(low, each.value - 3 * each.error);
        high = fmax(high, each.value + 3 * each.error);
    }
    for (int step = 0; step < 40; step++) {
        const double middle = (low + high) / 2;
        if (share_below(hypotheses, count, middle) < share)
            low = middle;
        else
            high = middle;
    }
    return (low + high) / 2;
}

struct estimate mixture_estimate(const struct hypothesis *hypotheses, size_t count)
{
    const double width = mixture_quantile(hypotheses, count, 1 - TWO_SIGMA_TAIL) -
                         mixture_quantile(hypotheses, count, TWO_SIGMA_TAIL);
    return (struct estimate){mixture_quantile(hypotheses, count, 0.5), width / 4};
}
