/* The faster modes have Gaussian priors, of two kinds:
 *
 * - A continuum, with g = 1, 2, 4, 8, 16. It has a smooth part, b_g = A b g^-p / (sum of g^-p),
 *   where b is all but free. It has a rough part, in which each b_g has the deviation A r g^2 of
 *   its own, and white noise, which shows at lag 0 alone, has 30 r.
 * - One lone mode, whose b_g is all but free.
 *
 * The result is the average over p, r and the lone mode's g, each weighted by its evidence. Its
 * variance is that of the measured noise, plus the scatter between those priors. They
 * were chosen on simulations with several algorithms. */
#include "engine/analysis/statistics/series/modes.h"

#include <string.h>

#include "engine/analysis/statistics/linear_fit.h"
#include "engine/analysis/statistics/posterior.h"
#include "engine/analysis/statistics/series/bartlett.h"

static const double gaps[] = {1, 2, 4, 8, 16}, powers[] = {0, 0.5, 1},
                    roughnesses[] = {1e-4, 1e-3, 1e-2, 1e-1};
static const double lone_gaps[] = {1, 1.4, 2, 2.8, 4, 5.6, 8, 11, 16, 23, 32, 64, 500, 1e9};
#define FREE_WIDTH 0.4
#define LONE_RATE_WIDTH 0.15 /* in its logarithm; it fills the room between two gaps */
#define WHITE_WIDTH 30.0
#define ODDS_OF_LONE_MODE 0.1

enum { AMPLITUDE, LOG_TAU, TERMS };
enum {
    GAPS = LENGTH(gaps),
    CONTINUA = LENGTH(powers) * LENGTH(roughnesses),
    PRIORS = CONTINUA + LENGTH(lone_gaps),
    MAX_ROWS = MAX_BANDS + 1, /* the last row is rho(0) = 1, which has no noise */
    REACH = 6,                /* of the bands, in decay times */
    LEAST_BANDS = 4,
    FREE_STEPS = 8,
    MOST_STEPS = 60,
};

/* In log tau: the longest step, and the largest error of a time that is worth quoting. */
#define LONGEST_STEP 0.5
#define LARGEST_ERROR 0.5

/* The share of the amplitude that one step may take away. */
#define MOST_LOSS 0.8

/* The iteration ends with a step of under this share of the error. */
#define SETTLED_SHARE 1e-3

struct data {
    const struct bands *bands;
    const struct band_noise *noise;
    size_t rows;
    double rho[MAX_ROWS];

    /* Bartlett's, scaled to the jackknife's. It weighs the bands, for which the jackknife's own is
     * too noisy. */
    double covariance[MAX_ROWS][MAX_ROWS];
};

struct guess {
    double amplitude, tau;
    double spacing; /* the tau that turns gaps into rates */
};

/* The model to first order about a guess. */
struct expansion {
    double slowest[MAX_ROWS], slope[MAX_ROWS]; /* its derivatives by A and by log tau */
    double faster[GAPS][MAX_ROWS];             /* and by each b_g / A of the continuum */
    struct guess guess;
};

/* A step from the guess, under one prior or averaged over all. */
struct step {
    double amplitude, log_tau;
    double variance;           /* of log_tau, in the average alone */
    double response[MAX_ROWS]; /* of log_tau to each row */
    double chi2, log_weight;
};

/* A first guess, or 0. The envelope is none, since an oscillation is no sum of decays. */
static double decay_time(const struct tau_int *tau_int)
{
    return fmax(tau_int->estimate.value, tau_int->tail_time);
}

struct bands modes_bands(const struct tau_int *tau_int, size_t last_lag)
{
    const struct bands bands =
        bands_up_to(MIN((size_t)lround(REACH * decay_time(tau_int)), last_lag));
    return bands.count < LEAST_BANDS ? (struct bands){0} : bands;
}

/* The mean of exp(-rate t) over the lags of a row. */
static double mean_decay(const struct bands *bands, size_t row, double rate)
{
    if (row == bands->count)
        return 1;
    const double width = (double)band_width(bands, row);
    return exp(-rate * (double)(bands->edges[row] + 1)) * expm1(-rate * width) / expm1(-rate) /
           width;
}

/* exp(-t / tau) in each row, and its derivative by log tau. */
static void fill_decay(const struct data *data, double rate, double *decay, double *slope)
{
    static const double nudge = 1e-5;
    for (size_t row = 0; row < data->rows; row++) {
        decay[row] = mean_decay(data->bands, row, rate);
        slope[row] = (mean_decay(data->bands, row, rate * (1 - nudge)) - decay[row]) / nudge;
    }
}

static void expand(const struct data *data, struct guess guess, struct expansion *out)
{
    out->guess = guess;
    fill_decay(data, 1 / guess.tau, out->slowest, out->slope);
    for (size_t row = 0; row < data->rows; row++) {
        out->slope[row] *= guess.amplitude;
        for (size_t g = 0; g < GAPS; g++)
            out->faster[g][row] =
                guess.amplitude * mean_decay(data->bands, row, (1 + gaps[g]) / guess.spacing);
    }
}

/* Adds a term of this shape, whose coefficient has the prior 0 +- width. */
static void add_term(size_t rows, const double *shape, double width,
                     double covariance[MAX_ROWS][MAX_ROWS])
{
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j <= i; j++)
            covariance[i][j] += width * width * shape[i] * shape[j];
}

/* Adds the faster modes to the lower half of the covariance. Returns the prior's probability, up to
 * a common factor. */
static double add_prior(const struct data *data, const struct expansion *model, size_t prior,
                        double covariance[MAX_ROWS][MAX_ROWS])
{
    const size_t rows = data->rows;
    double shape[MAX_ROWS] = {0}, total = 0;
    if (prior >= CONTINUA) {
        const double rate = (1 + lone_gaps[prior - CONTINUA]) / model->guess.spacing,
                     rest = 1 - model->guess.amplitude;
        double slope[MAX_ROWS];
        fill_decay(data, rate, shape, slope);
        add_term(rows, shape, fmax(FREE_WIDTH, rest), covariance);
        add_term(rows, slope, LONE_RATE_WIDTH * rest, covariance);
        return ODDS_OF_LONE_MODE / (PRIORS - CONTINUA);
    }
    const double power = powers[prior % LENGTH(powers)],
                 roughness = roughnesses[prior / LENGTH(powers)];
    for (size_t g = 0; g < GAPS; g++) {
        const double share = pow(gaps[g], -power);
        total += share;
        for (size_t i = 0; i < rows; i++)
            shape[i] += share * model->faster[g][i];
        add_term(rows, model->faster[g], roughness * gaps[g] * gaps[g], covariance);
    }
    add_term(rows, shape, FREE_WIDTH / total, covariance);
    covariance[rows - 1][rows - 1] += pow(WHITE_WIDTH * roughness, 2);
    return 1.0 / CONTINUA;
}

static double measured_variance(const struct data *data, const double *response)
{
    double variance = 0;
    for (size_t i = 0; i < data->bands->count; i++)
        for (size_t j = 0; j < data->bands->count; j++)
            variance += response[i] * response[j] * data->noise->covariance[i][j];
    return variance;
}

static bool step_under(const struct data *data, const struct expansion *expansion, size_t prior,
                       struct step *out)
{
    double covariance[MAX_ROWS][MAX_ROWS], columns[TERMS + 1][MAX_ROWS];
    memcpy(covariance, data->covariance, sizeof covariance);
    const double probability = add_prior(data, expansion, prior, covariance);
    for (size_t row = 0; row < data->rows; row++) {
        columns[AMPLITUDE][row] = expansion->slowest[row];
        columns[LOG_TAU][row] = expansion->slope[row];
        columns[TERMS][row] = data->rho[row];
    }
    const struct linear_model model = {data->rows, TERMS, MAX_ROWS, (double *)covariance,
                                       .columns = (double *)columns};
    struct linear_fit fit;
    if (!linear_fit(&model, &fit))
        return false;
    *out = (struct step){fit.coefficients[AMPLITUDE], .chi2 = fit.chi2,
                         .log_weight = log(probability) + fit.log_evidence};
    out->log_tau = linear_fit_coefficient(&model, &fit, LOG_TAU, out->response).value;
    return true;
}

static bool step_from(const struct data *data, struct guess guess, struct step *out)
{
    struct expansion expansion;
    expand(data, guess, &expansion);
    struct step steps[PRIORS];
    struct hypothesis priors[PRIORS];
    size_t count = 0;
    for (size_t prior = 0; prior < PRIORS; prior++) {
        if (step_under(data, &expansion, prior, &steps[count])) {
            priors[count].probability = steps[count].log_weight;
            count++;
        }
    }
    mixture_normalise(priors, count);
    *out = (struct step){0};
    for (size_t i = 0; i < count; i++) {
        out->amplitude += priors[i].probability * steps[i].amplitude;
        out->log_tau += priors[i].probability * steps[i].log_tau;
        out->chi2 += priors[i].probability * steps[i].chi2;
        for (size_t row = 0; row < data->rows; row++)
            out->response[row] += priors[i].probability * steps[i].response[row];
    }
    out->variance = measured_variance(data, out->response);
    for (size_t i = 0; i < count; i++)
        out->variance += priors[i].probability * pow(steps[i].log_tau - out->log_tau, 2);
    return out->variance > 0;
}

/* Takes the measured rho up to `time`, and a decay of that time beyond. Returns false if memory
 * runs out. */
static bool assume_noise(const double *rho, uint64_t sample_count, double time, struct data *data)
{
    const struct bands *bands = data->bands;
    size_t band = 0;
    while ((double)bands->edges[band + 1] + 0.5 < time)
        band++;
    const struct rho_ansatz ansatz = {rho, bands->edges[band + 1] + 1,
                                      data->rho[band] / mean_decay(bands, band, 1 / time), time};
    struct bartlett bartlett = {0};
    if (!bartlett_assume(&bartlett, &ansatz, bands->edges[bands->count], (double)sample_count))
        return false;
    double scale = 0;
    for (size_t i = 0; i < bands->count; i++) {
        for (size_t j = 0; j <= i; j++)
            data->covariance[i][j] = bartlett_mean_covariance(
                &bartlett, (struct lag_range){bands->edges[i] + 1, band_width(bands, i)},
                (struct lag_range){bands->edges[j] + 1, band_width(bands, j)});
        scale += data->noise->covariance[i][i] / data->covariance[i][i] / (double)bands->count;
    }
    bartlett_release(&bartlett);
    for (size_t i = 0; i < bands->count; i++)
        for (size_t j = 0; j <= i; j++)
            data->covariance[j][i] = data->covariance[i][j] *= scale;
    return true;
}

static void report(const struct data *data, const struct step *step, double tau,
                   struct estimate tau_int, struct tau_exp *out)
{
    const struct bands *bands = data->bands;
    const size_t dof = data->rows - TERMS;
    out->preferred = TAU_EXP_MODES_FIT;
    out->fits[out->preferred] = (struct tau_exp_fit){.t_max = bands->edges[bands->count],
                                                     .stride = band_width(bands, 0),
                                                     .status = TAU_EXP_CONVERGED,
                                                     .tau = {tau, tau * sqrt(step->variance)},
                                                     .amplitude = step->amplitude,
                                                     .chi2 = step->chi2,
                                                     .dof = dof,
                                                     .level = chi2_level(step->chi2, dof)};
    double variance = pow(tau_int.error / tau_int.value, 2) + step->variance;
    for (size_t i = 0; i < bands->count; i++)
        variance -= 2 * step->response[i] * data->noise->with_tau_int[i] / tau_int.value;
    out->ratio = estimate_scaled((struct estimate){1, sqrt(variance)}, tau_int.value / tau);
}

/* Gauss-Newton steps. They take no account of how the faster rates move with tau, which can make
 * them circle. So after the first few those rates stay put, and the steps are halved. */
static bool converge(const struct data *data, struct guess *guess, struct step *step)
{
    for (int i = 0; i < MOST_STEPS && guess->amplitude > 0 && step_from(data, *guess, step); i++) {
        const double share = i < FREE_STEPS ? 1 : 0.5, change = step->amplitude - guess->amplitude;
        if (fabs(step->log_tau) < SETTLED_SHARE * sqrt(step->variance) &&
            fabs(change) < SETTLED_SHARE * guess->amplitude)
            return true;
        guess->tau *= exp(share * fmax(fmin(step->log_tau, LONGEST_STEP), -LONGEST_STEP));
        guess->amplitude += fmax(share * change, -MOST_LOSS * guess->amplitude);
        guess->spacing = i < FREE_STEPS ? guess->tau : guess->spacing;
    }
    return false;
}

bool modes_fit(const double *rho, uint64_t sample_count, const struct tau_int *tau_int,
               const struct bands *bands, const struct band_noise *noise, struct tau_exp *out)
{
    if (bands->count == 0)
        return true;
    struct data data = {bands, noise, .rows = bands->count + 1};
    data.rho[bands->count] = 1;
    for (size_t i = 0; i < bands->count; i++)
        for (size_t lag = bands->edges[i] + 1; lag <= bands->edges[i + 1]; lag++)
            data.rho[i] += rho[lag] / (double)band_width(bands, i);
    const double time = fmin(decay_time(tau_int), (double)bands->edges[bands->count] / LEAST_BANDS);
    if (!assume_noise(rho, sample_count, time, &data))
        return false;
    struct guess guess = {data.rho[0] / mean_decay(bands, 0, 1 / time), time, time};
    struct step step;
    if (converge(&data, &guess, &step) && sqrt(step.variance) < LARGEST_ERROR)
        report(&data, &step, guess.tau * exp(step.log_tau), tau_int->estimate, out);
    return true;
}
