#include "engine/analysis/study/collapse/verdict.h"

/* The curves of an energy cross too, and steepen as if 1/nu were at most the second of these. Few
 * transitions have so small a value, and it is believed only if it is clearly above the first. */
#define LEAST_INVERSE_NU 0.3
#define SMALL_INVERSE_NU 0.55

/* A transition of first order in two dimensions has 2. The 4-state Potts model has 3/2, and the
 * cubic Ising model 1.59, so between these two a value is suspect only if its error reaches 2. */
#define SUSPECT_INVERSE_NU 1.55
#define LARGE_INVERSE_NU 1.8

/* As shares of the part that scales, at the largest size. */
#define LARGE_BACKGROUND 0.35
#define OVERWHELMING_BACKGROUND 0.8

/* The largest size should have two points within so many widths of the transition. */
#define NEAR_WIDTHS 3

#define POOR_COLLAPSE_LEVEL 0.002
#define LEAST_DOF 1.5
#define LARGE_AMPLITUDE 0.09
#define SLOW_SHARE 0.8

static bool is_meaningful(const struct collapse_average *fit, struct coupling_range range,
                          struct doubts *doubts)
{
    const double place = fit->parameters[COLLAPSE_PLACE],
                 inverse_nu = fit->parameters[COLLAPSE_INVERSE_NU];
    const double middle = (range.low + range.high) / 2;
    const double least = inverse_nu - 2 * fit->errors[COLLAPSE_INVERSE_NU];
    if (least < (inverse_nu < SMALL_INVERSE_NU ? LEAST_INVERSE_NU : 0))
        doubt_add(doubts, WARNING_NO_CROSSING,
                  "there is no collapse, since the curves do not clearly grow steeper with L: "
                  "the range holds no transition, the errors are too large, or the quantity "
                  "does not scale, as an energy does not");
    else if (fabs(place - middle) + fit->errors[COLLAPSE_PLACE] > (range.high - range.low) / 2)
        doubt_add(doubts, WARNING_NO_CROSSING,
                  "there is no collapse, since no transition clearly lies between the couplings "
                  "%g and %g; if there is one, try %s couplings",
                  range.low, range.high, place < middle ? "lower" : "higher");
    else if (fabs(fit->background) > OVERWHELMING_BACKGROUND)
        doubt_add(doubts, WARNING_NO_FIT,
                  "there is no collapse, since the quantity is no power of L times a scaling "
                  "function: it grows as log L or has a large background, as a heat capacity "
                  "often does");
    else
        return true;
    return false;
}

static bool has_three_sizes(const struct collapse_data *data)
{
    for (size_t i = 0; i < data->count; i++)
        if (data->curves[i].size > data->smallest && data->curves[i].size < data->largest)
            return true;
    return false;
}

/* NULL if the corrections give no cause for doubt. */
static const char *doubt_of_corrections(const struct collapse_average *fit,
                                        const struct collapse_data *data)
{
    if (!has_three_sizes(data))
        return "two sizes cannot tell corrections to scaling from a change of the critical point "
               "and the exponents";
    if (fabs(fit->background) > LARGE_BACKGROUND)
        return "a background that does not scale is large even at the largest size";
    if (fit->slow_share > SLOW_SHARE && fit->amplitude > LARGE_AMPLITUDE / 3)
        return "the corrections to scaling fade very slowly, as logarithms do";
    return fit->amplitude > LARGE_AMPLITUDE ? "the corrections to scaling are large" : NULL;
}

static void warn_of_quality(const struct collapse_average *fit, struct doubts *doubts)
{
    const struct point_bin *worst = &fit->window.bins[fit->quality.worst];
    if (process_level(fit->quality) < POOR_COLLAPSE_LEVEL)
        doubt_add(doubts, WARNING_POOR_FIT,
                  "the points miss one curve by more than their errors, even with corrections "
                  "to scaling (chi2 = %.4g for %.0f degrees of freedom), and most of all at L = "
                  "%g near the coupling %g. The errors have been widened to match, but a value "
                  "may be wrong, the quantity may not scale, or the transition may be of first "
                  "order",
                  fit->quality.chi2, process_whole_dof(fit->quality), worst->curve->size,
                  worst->points[worst->count / 2].coupling);
    else if (fit->quality.dof < LEAST_DOF)
        doubt_add(doubts, WARNING_POOR_FIT,
                  "so few points lie near the transition that almost any would collapse, and the "
                  "fit cannot be checked; add couplings");
}

static void warn_if_coarse(const struct collapse_average *fit, const struct collapse_data *data,
                           struct doubts *doubts)
{
    const struct size_curve *curve = &data->curves[data->count - 1];
    const double place = fit->parameters[COLLAPSE_PLACE], width = fit->window.width;
    size_t near = 0;
    for (size_t i = 0; i < curve->count; i++)
        near += fabs(curve->points[i].coupling - place) < NEAR_WIDTHS * width;
    const double half = fmax(NEAR_WIDTHS * width, 3 * fit->errors[COLLAPSE_PLACE]);
    const int digits = (int)fmin(fmax(ceil(log10(fabs(place) / half)), 0) + 2, 17);
    if (near < 2)
        doubt_add(doubts, WARNING_COARSE_SCAN,
                  "the steps are too wide to show the transition at L = %g, so the values may "
                  "be further off than their errors say; add about ten couplings from %.*g to "
                  "%.*g",
                  curve->size, digits, place - half, digits, place + half);
}

static void warn_of_inverse_nu(struct estimate inverse_nu, struct doubts *doubts)
{
    const bool may_be_two = inverse_nu.value + 3 * inverse_nu.error > 2;
    if (inverse_nu.value > (may_be_two ? SUSPECT_INVERSE_NU : LARGE_INVERSE_NU))
        doubt_add(
            doubts, WARNING_NOT_CRITICAL,
            "1/nu = %.2f is so large that the transition may be of first order, where the curves "
            "of a d-dimensional lattice sharpen as L^d and these numbers are no critical "
            "exponents",
            inverse_nu.value);
    if (inverse_nu.value < SMALL_INVERSE_NU)
        doubt_add(
            doubts, WARNING_NOT_CRITICAL,
            "1/nu = %.2f is so small that this may be no critical exponent: an energy, a "
            "crossover, a Kosterlitz-Thouless transition and a volume in place of L all give such "
            "values",
            inverse_nu.value);
}

bool collapse_verdict(const struct collapse_average *fit, const struct collapse_data *data,
                      struct coupling_range range, bool may_not_be_critical, struct doubts *doubts)
{
    if (!is_meaningful(fit, range, doubts))
        return false;
    warn_of_quality(fit, doubts);
    warn_if_coarse(fit, data, doubts);
    if (may_not_be_critical)
        warn_of_inverse_nu((struct estimate){fit->parameters[COLLAPSE_INVERSE_NU],
                                             fit->errors[COLLAPSE_INVERSE_NU]},
                           doubts);
    const char *doubt = doubt_of_corrections(fit, data);
    if (doubt)
        doubt_add(doubts, WARNING_CORRECTIONS_TO_SCALING,
                  "%s, so the values may be further off than their errors say; add larger sizes",
                  doubt);
    return true;
}
