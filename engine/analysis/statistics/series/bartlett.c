#include "engine/analysis/statistics/series/bartlett.h"

#include <math.h>
#include <stdlib.h>

/* Products of the tail beyond this many decay times are below exp(-32). */
#define TAIL 16

void bartlett_release(struct bartlett *bartlett)
{
    fourier_destroy(&bartlett->fourier);
    free(bartlett->rho);
    free(bartlett->mu);
    *bartlett = (struct bartlett){0};
}

bool bartlett_assume(struct bartlett *bartlett, const struct rho_ansatz *ansatz, size_t max_lag,
                     double sample_count)
{
    const size_t reach = MAX(ansatz->t_min, max_lag) + max_lag + (size_t)(TAIL * ansatz->tau) + 1;
    const size_t length = power_of_two_from(2 * reach);
    if (length != bartlett->fourier.length) {
        bartlett_release(bartlett);
        bartlett->rho = calloc(length / 2 + 1, sizeof(double));
        bartlett->mu = calloc(length, sizeof(double));
        if (!bartlett->rho || !bartlett->mu || !fourier_create(length, &bartlett->fourier)) {
            bartlett_release(bartlett);
            return false;
        }
    }
    bartlett->sample_count = sample_count;
    double *mu = bartlett->mu;
    for (size_t t = 0; t <= length / 2; t++) {
        bartlett->rho[t] = t < ansatz->t_min ? ansatz->measured[t]
                                             : ansatz->amplitude * exp(-(double)t / ansatz->tau);
        mu[t] = mu[(length - t) % length] = bartlett->rho[t];
    }
    /* rho is even, so its transform is real, and that of its convolution is the square. */
    fourier_forward(&bartlett->fourier, mu);
    for (size_t i = 0; i < length; i++)
        mu[i] = i == 0 || i % 2 == 1 ? mu[i] * mu[i] : 0;
    fourier_inverse(&bartlett->fourier, mu);
    return true;
}

double bartlett_covariance(const struct bartlett *bartlett, size_t r, size_t s)
{
    assert(r + s <= bartlett->fourier.length / 2);
    const double *rho = bartlett->rho, *mu = bartlett->mu;
    return (mu[r > s ? r - s : s - r] + mu[r + s] +
            2 * (rho[r] * rho[s] * mu[0] - rho[r] * mu[s] - rho[s] * mu[r])) /
           bartlett->sample_count;
}

double bartlett_sum_variance(const struct bartlett *bartlett, size_t window)
{
    const double *mu = bartlett->mu;
    double rho_sum = 0, mu_sum = 0, pairs = (double)window * (mu[0] + mu[window + 1]);
    for (size_t t = 1; t <= window; t++) {
        rho_sum += bartlett->rho[t];
        mu_sum += mu[t];
        if (t < window) /* so many pairs (r, s) have r - s = +-t, and r + s = window + 1 +- t */
            pairs += (double)(window - t) * (2 * mu[t] + mu[window + 1 + t] + mu[window + 1 - t]);
    }
    return (pairs + 2 * rho_sum * (rho_sum * mu[0] - 2 * mu_sum)) / bartlett->sample_count;
}
