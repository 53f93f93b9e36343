#include "engine/analysis/statistics/series/plateau.h"

#include <string.h>

#include "engine/base/memory.h"

enum {
    CLEAR_SIGMAS = 5, /* by which a correlation must exceed 0 */
    DRIFT_SIGMAS = 4, /* by which a later rung must differ, to refute a plateau */
    BIAS_SIGMAS = 2,  /* by which an earlier one must differ, to count towards the bias */
    RUNGS_AHEAD = 4,  /* that are compared with a rung; they reach to four times its lag */
};

/* As in the exactly known case of the ZF point at L = 3, from lag 1 to 2 and from 2 to 4. */
#define BIAS_KEPT (1.0 / 3)

/* Lags in units of about tau / 16. Two rungs up, the lag has doubled. */
static const size_t multiples[MAX_RUNGS] = {0, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32};

struct ladder ladder_for(double tau)
{
    const size_t unit = MAX((size_t)lround(tau / 16), 1);
    /* An embedding sweep is not reversible, which makes lag 1 overshoot. Only a very fast mode
     * cannot afford to wait for lag 2. */
    struct ladder ladder = {.step = MAX((size_t)lround(tau / 8), 1), .first = tau < 1.5 ? 1 : 2};
    for (; ladder.count < MAX_RUNGS; ladder.count++) {
        const size_t lag = multiples[ladder.count] * unit;
        if ((double)lag > fmax(3 * tau, 6))
            break;
        ladder.lags[ladder.count] = lag;
    }
    return ladder;
}

/* Returns false if the rung shows no clear decay. */
static bool measure_rung(const struct rung_sums *groups, size_t group_count, size_t rung,
                         struct plateau *plateau, double *left_out)
{
    const double step = (double)plateau->ladder.step;
    double near = 0, far = 0, fars[MAX_JACKKNIFE_GROUPS];
    for (size_t i = 0; i < group_count; i++) {
        near += groups[i].near[rung];
        far += groups[i].far[rung];
    }
    for (size_t i = 0; i < group_count; i++) {
        fars[i] = far - groups[i].far[rung];
        left_out[i] = step / log((near - groups[i].near[rung]) / fars[i]);
    }
    const struct estimate tau = {step / log(near / far), jackknife_error(left_out, group_count)};
    plateau->effective[rung] = tau;
    return far > CLEAR_SIGMAS * jackknife_error(fars, group_count) && tau.value > 2 * tau.error;
}

/* The plateau so far, with each rung's time without each group. */
struct climb {
    const struct plateau *plateau;
    size_t group_count;
    double left_out[MAX_RUNGS][MAX_JACKKNIFE_GROUPS];
};

/* The rungs share most of their noise, so the error of a difference takes its own jackknife. */
static struct estimate difference_of(const struct climb *climb, size_t a, size_t b)
{
    double differences[MAX_JACKKNIFE_GROUPS];
    for (size_t i = 0; i < climb->group_count; i++)
        differences[i] = climb->left_out[a][i] - climb->left_out[b][i];
    const struct estimate *effective = climb->plateau->effective;
    return (struct estimate){effective[a].value - effective[b].value,
                             jackknife_error(differences, climb->group_count)};
}

/* What remains of the bias is taken to be as large as what went since half the lag, as far as that
 * stands out from its noise. A drift that is lost in the noise may still show at shorter lags, so
 * no doubling of the lag is trusted to leave less than BIAS_KEPT of the bias. */
static double bias_at(const struct climb *climb, size_t rung)
{
    const size_t *lags = climb->plateau->ladder.lags;
    double bias = 0;
    for (double kept = 1; rung > 0; kept *= BIAS_KEPT) {
        const size_t full = rung;
        while (2 * lags[rung] > lags[full])
            rung--;
        const struct estimate drift = difference_of(climb, full, rung);
        const double noise = BIAS_SIGMAS * drift.error;
        bias = fmax(bias, kept * sqrt(fmax(drift.value * drift.value - noise * noise, 0)));
    }
    return bias;
}

static double error_at(const struct climb *climb, size_t rung)
{
    return hypot(climb->plateau->effective[rung].error, bias_at(climb, rung));
}

static bool is_too_early(const struct climb *climb, size_t rung)
{
    const size_t end = MIN(rung + 1 + RUNGS_AHEAD, climb->plateau->clear_count);
    for (size_t later = rung + 1; later < end; later++) {
        const struct estimate drift = difference_of(climb, later, rung);
        if (fabs(drift.value) > DRIFT_SIGMAS * drift.error ||
            error_at(climb, later) < error_at(climb, rung))
            return true;
    }
    return false;
}

enum plateau_outcome plateau_find(const struct ladder *ladder, const struct rung_sums *groups,
                                  size_t group_count, struct plateau *out, double *left_out)
{
    *out = (struct plateau){*ladder, .tau = NO_ESTIMATE, .bias = NAN};
    struct climb climb = {out, .group_count = group_count};
    while (out->clear_count < ladder->count && measure_rung(groups, group_count, out->clear_count,
                                                            out, climb.left_out[out->clear_count]))
        out->clear_count++;
    if (out->clear_count <= ladder->first)
        return PLATEAU_IN_NOISE;
    size_t rung = ladder->first;
    while (is_too_early(&climb, rung))
        rung++;
    if (rung + 1 == ladder->count)
        return PLATEAU_NOT_REACHED;
    out->chosen = rung;
    out->tau = out->effective[rung];
    out->bias = bias_at(&climb, rung);
    memcpy(left_out, climb.left_out[rung], group_count * sizeof *left_out);
    return PLATEAU_FOUND;
}
