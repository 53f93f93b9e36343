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

static double mean_over(const double *values, struct lag_range range)
{
    double sum = 0;
    for (size_t i = 0; i < range.count; i++)
        sum += values[range.first + i];
    return sum / (double)range.count;
}

double bartlett_mean_covariance(const struct bartlett *bartlett, struct lag_range a,
                                struct lag_range b)
{
    const double *rho = bartlett->rho, *mu = bartlett->mu;
    const size_t span = a.count + b.count - 1, b_last = b.first + b.count - 1;
    assert(a.first + b.first + span <= bartlett->fourier.length / 2 + 1);
    double sum = 0;
    for (size_t k = 0; k < span; k++) {
        /* So many pairs (r, s) have the k-th smallest r + s, and as many the k-th smallest r - s.
         */
        const size_t pairs = MIN(MIN(k + 1, span - k), MIN(a.count, b.count)), r = a.first + k;
        sum += (double)pairs * (mu[r + b.first] + mu[r > b_last ? r - b_last : b_last - r]);
    }
    const double rho_a = mean_over(rho, a), rho_b = mean_over(rho, b);
    return (sum / ((double)a.count * (double)b.count) +
            2 * (rho_a * rho_b * mu[0] - rho_a * mean_over(mu, b) - rho_b * mean_over(mu, a))) /
           bartlett->sample_count;
}
