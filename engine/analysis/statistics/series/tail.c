#include "engine/analysis/statistics/series/tail.h"

#include "engine/base/memory.h"

enum {
    LEAST_REACH = 256,
    FEWEST_TIMES = 16, /* that a series must cover, for a time to be tried */
    TAIL_SIGMAS = 4,   /* some T of the ladder reaches this in one healthy series of 10,000 */
};

/* The share of its own error that tau_int may lose beyond the window. */
#define LOST_SHARE 0.1

/* S, and the sums of w and of w^2. */
struct weighted_sum {
    double sum, weights, squares;
};

size_t tail_reach(const struct tail_source *source, size_t window)
{
    return MIN(MAX(2 * window, LEAST_REACH), MIN(source->longest_replica, source->length / 2));
}

/* A lag counts by its number of pairs, so that the ends of short replicas add no noise. */
static struct weighted_sum sum_lags(const struct tail_source *source, size_t window, double time)
{
    const size_t reach = tail_reach(source, window);
    const double decay = exp(-1 / time), per_lag = 1 / (double)source->longest_replica;
    struct weighted_sum out = {0};
    double weight = 1;
    for (size_t lag = window + 1; lag < reach; lag++) {
        weight *= decay;
        out.sum += weight * (1 - (double)lag * per_lag) * source->rho[lag];
        out.weights += weight;
        out.squares += weight * weight;
    }
    return out;
}

/* Bins of the length B that lie k apart get the weight q^k, where q = exp(-B / T). In terms of
 * lags, that is exp(-t / T) drawn straight between the multiples of B. The lags up to the window
 * are then taken out again. */
static struct weighted_sum sum_bins(const struct tail_source *source, size_t window, double time)
{
    const struct bins *bins = source->bins;
    const double width = (double)bins->length / (double)bins->count, q = exp(-width / time);
    double products = 0, earlier = 0;
    for (size_t i = 0; i < bins->count; i++) {
        const double deviation = source->summary->sums[i].deviation;
        earlier = bins->items[i].start == 0 ? 0 : earlier;
        products += deviation * (deviation / 2 + earlier);
        earlier = q * (earlier + deviation);
    }
    double sum = products / ((double)bins->length * source->summary->variance) - 0.5;
    double at_bin = 1, past_bin = 0;
    for (size_t lag = 1; lag <= window; lag++) {
        if (++past_bin >= width) {
            past_bin -= width;
            at_bin *= q;
        }
        sum -= at_bin * (1 - (1 - q) * past_bin / width) * source->rho[lag];
    }
    /* The bins' edges add the noise B coth(B / T) / 2 - T / 2 to that of the lags. */
    const double scale = exp((double)window / time), edges = width / tanh(width / time) - time;
    return (struct weighted_sum){scale * sum, time, (time + scale * scale * edges) / 2};
}

/* The share of its variance that S keeps, if T is not long beside the memory within the window. By
 * Bartlett's formula it is the sum of rho(r) rho(s) exp(-|r - s| / T) over -W <= r, s <= W, divided
 * by the same for an endless T. */
static double share_of_variance(const double *rho, size_t window, double time, double own)
{
    const double decay = exp(-1 / time);
    double sum = 0, earlier = 0;
    for (size_t i = 0; i <= 2 * window; i++) {
        const double value = rho[i < window ? window - i : i - window];
        sum += value * (value + 2 * earlier);
        earlier = decay * (earlier + value);
    }
    return sum / (4 * own * own);
}

struct tail tail_find(const struct tail_source *source, const struct tau_int *tau)
{
    const double length = (double)source->length, own = fmax(tau->envelope, 0.5);
    const double longest = fmin(length / FEWEST_TIMES, (double)source->longest_replica),
                 within_reach = ((double)tail_reach(source, tau->window) - (double)tau->window) / 2;
    struct tail best = {0};
    double best_match = 0;
    for (int rung = 0;; rung++) {
        const double time = fmax(own, tau->tail_time) * exp2(rung / 2.0);
        const bool uses_bins = time > within_reach;
        if (time > longest || (uses_bins && (!source->bins || 2 * time < (double)tau->window)))
            return best;
        const struct weighted_sum found =
            (uses_bins ? sum_bins : sum_lags)(source, tau->window, time);
        /* Subtracting the mean has lowered each rho(t) by 2 tau_int / N. */
        const double excess = found.sum / own + 2 * found.weights / length,
                     noise = 2 * sqrt(found.squares / length);
        if (!(excess / noise > best_match))
            continue;
        const bool is_smooth = !uses_bins && !tau_int_oscillates(tau);
        const double share = is_smooth ? share_of_variance(source->rho, tau->window, time, own) : 1;
        /* S is skewed as a variance is, and this logarithm of it is close to Gaussian. */
        if (log1p(excess) > TAIL_SIGMAS * noise * sqrt(share)) {
            best_match = excess / noise;
            best = (struct tail){time, 2 * excess * own / time};
        }
    }
}

/* After k more times, exp(-k) of the tail is left. The error is tau_int sqrt(4 W / N). */
double tail_window(struct tail tail, const struct tau_int *tau, uint64_t length)
{
    const double sum = tail.amplitude * tail.time, share = sum / (sum + fmax(tau->envelope, 0.5));
    double window = (double)tau->window, left = share;
    do {
        window += tail.time / 4;
        left *= exp(-0.25);
    } while (left > LOST_SHARE * sqrt(4 * window / (double)length));
    return ceil(window);
}
