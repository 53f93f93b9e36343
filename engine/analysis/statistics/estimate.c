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
