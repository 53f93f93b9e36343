#include "engine/analysis/study/finder/locate.h"

#include <stdlib.h>
#include <string.h>

#include "engine/analysis/study/scaling/crossover.h"
#include "engine/analysis/study/scaling/fixed_point.h"
#include "engine/base/memory.h"
#include "engine/base/root.h"

/* How far corrections to scaling may take kappa outside the range of critical powers. */
#define POWER_LEEWAY 0.1

/* The logarithm of a value with a larger relative error is far from Gaussian. On a long strip the
 * cumulant at the transition is a few hundredths, and so is lost in its noise. */
#define LARGEST_ERROR 0.4

static const enum order_measure measures[FIXED_POINT_SERIES] = {
    [FIXED_LOGIT] = ORDER_LOGIT, [FIXED_XI] = LOG_XI_OVER_L, [FIXED_CHI] = LOG_CHI};

struct locator {
    const struct profile *profile;
    struct bracket bracket;
    size_t count;
    const struct profile_size **sizes; /* those that cover the bracket */
    bool uses[FIXED_POINT_SERIES];
};

/* Half the way over which the largest size changes much. */
static double step_at(const struct locator *locator, double coupling)
{
    return 0.5 / curve_deviation_at(profile_largest(locator->profile)->curve, coupling);
}

/* Even in kappa over the powers that a transition can have. Within a phase the ratios are constant
 * too, but there kappa stands still, so the factor d kappa / dx leaves the phases out. */
static double log_prior(const struct locator *locator, double coupling)
{
    const struct profile *profile = locator->profile;
    const struct bracket bracket = locator->bracket;
    const double step = step_at(locator, coupling), low = fmax(coupling - step, bracket.low),
                 high = fmin(coupling + step, bracket.high);
    const double rise = profile_power(profile, high).value - profile_power(profile, low).value;
    const double slope = fmax(bracket.is_ordered_above ? rise : -rise, 1e-9) / (high - low);
    const struct estimate power = profile_power(profile, coupling);
    const double width = M_SQRT2 * hypot(power.error, POWER_LEEWAY);
    return log(slope * (erfc((power.value - profile_dimensions(profile)) / width) -
                        erfc((power.value - LEAST_CRITICAL_POWER) / width)));
}

/* With `is_linear`, p is the shift of the coupling from here. Returns false if a value is missing.
 */
static bool gather(const struct locator *locator, double coupling, bool is_linear,
                   struct scaling_data *data)
{
    *data = fixed_point_data(locator->uses);
    data->has_slopes = is_linear;
    const double step = step_at(locator, coupling);
    for (size_t i = 0; i < locator->count; i++) {
        struct resampled values[MAX_SERIES];
        double errors[MAX_SERIES], slopes[MAX_SERIES] = {0};
        for (size_t kind = 0, series = 0; kind < FIXED_POINT_SERIES; kind++) {
            if (!locator->uses[kind])
                continue;
            const struct track *track = &locator->sizes[i]->tracks[measures[kind]];
            const struct interpolated at = track_at(track, coupling);
            data->series[series].has_power = is_linear;
            slopes[series] = is_linear ? track_slope(track, coupling, step) : 0;
            if (isnan(at.value.estimate.error + slopes[series]))
                return false;
            values[series] = at.value;
            errors[series++] = at.error;
        }
        scaling_data_add(data, curve_size(locator->sizes[i]->curve), values, errors);
        memcpy(data->points[data->count - 1].slope, slopes, sizeof slopes);
    }
    return true;
}

static double log_density(const void *context, double coupling)
{
    const double prior = log_prior(context, coupling);
    struct scaling_data data;
    return prior > -INFINITY && gather(context, coupling, false, &data)
               ? prior + fixed_point_evidence(&data)
               : NAN;
}

/* Whether a track has values from low to high, and unless `may_have_gaps`, no gap there. */
static bool covers(const struct track *track, double low, double high, bool may_have_gaps)
{
    const struct curve *curve = track->curve;
    return curve->node_count >= 2 && curve->nodes->coupling <= low &&
           curve->nodes[curve->node_count - 1].coupling >= high &&
           (may_have_gaps || !curve_has_gap(curve, low, high));
}

static bool is_below_critical_power(const void *context, double coupling)
{
    const struct locator *locator = context;
    return (profile_power(locator->profile, coupling).value < USUAL_CRITICAL_POWER) ==
           locator->bracket.is_ordered_above;
}

/* Whether every size knows a series well enough at a typical place. In a gap, the errors of the
 * nodes on either side say nothing of that. If the largest size has one there, the place itself is
 * a guess, and may lie in a phase where the series is rightly near 0. */
static bool is_measured(const struct locator *locator, enum fixed_point_series kind, double typical)
{
    const bool is_guess =
        !covers(&profile_largest(locator->profile)->tracks[LOG_CHI], typical, typical, false);
    for (size_t i = 0; i < locator->count; i++) {
        const struct track *track =
            &locator->sizes[i]->tracks[kind == FIXED_LOGIT ? ORDEREDNESS : measures[kind]];
        const struct estimate at = track_at(track, typical).value.estimate;
        if (isnan(at.value) || (!is_guess && covers(track, typical, typical, false) &&
                                !(at.error < LARGEST_ERROR * (kind == FIXED_LOGIT ? at.value : 1))))
            return false;
    }
    return true;
}

/* Across a gap all series err alike, so one alone finds the likely range. The others then sharpen
 * it, if every size has them throughout that. */
static void find_posterior(struct locator *locator, struct posterior *out)
{
    const struct bracket bracket = locator->bracket;
    const double typical = root_find(bracket.low, bracket.high, is_below_critical_power, locator);
    locator->uses[is_measured(locator, FIXED_LOGIT, typical) ? FIXED_LOGIT : FIXED_CHI] = true;
    posterior_create(out, bracket.low, bracket.high, bracket.middle, log_density, locator);
    if (out->count == 0)
        return;
    const double least = posterior_quantile(out, 1e-3), most = posterior_quantile(out, 1 - 1e-3);
    const double low = fmax(least - (most - least) / 4, bracket.low),
                 high = fmin(most + (most - least) / 4, bracket.high);
    bool has_more = false;
    for (enum fixed_point_series kind = 0; kind < FIXED_POINT_SERIES; kind++) {
        bool joins = !locator->uses[kind] && is_measured(locator, kind, typical);
        for (size_t i = 0; i < locator->count; i++)
            joins &= covers(&locator->sizes[i]->tracks[measures[kind]], low, high, false);
        locator->uses[kind] |= joins;
        has_more |= joins;
    }
    struct posterior sharper;
    if (has_more)
        posterior_create(&sharper, low, high, posterior_quantile(out, 0.5), log_density, locator);
    if (has_more && sharper.count > 0)
        *out = sharper;
}

/* Whether the largest size has no node in the bracket that looks critical, and even the smallest
 * has a gap in its middle half. What is interpolated across gaps has its least errors at their
 * ends, and would draw the place there. */
static bool lies_in_gaps(const struct profile *profile, struct bracket bracket)
{
    const struct curve *smallest = profile->sizes->tracks[LOG_CHI].curve,
                       *largest = profile_largest(profile)->tracks[LOG_CHI].curve;
    for (const struct node *node = largest->nodes; node < largest->nodes + largest->node_count;
         node++)
        if (node->coupling > bracket.low && node->coupling < bracket.high &&
            profile_plain_phase(profile, node->coupling, 0) == PHASE_UNCLEAR)
            return false;
    const double quarter = (bracket.high - bracket.low) / 4;
    return curve_has_gap(smallest, bracket.low + quarter, bracket.high - quarter) &&
           curve_has_gap(largest, bracket.middle, bracket.middle);
}

static double log_even_density(const void *context, double coupling)
{
    (void)context, (void)coupling;
    return 0;
}

struct transition locate_transition(const struct profile *profile, struct bracket bracket)
{
    struct locator locator = {profile, bracket,
                              .sizes = allocate(profile->count, sizeof(struct profile_size *))};
    for (const struct profile_size *size = profile->sizes; size <= profile_largest(profile); size++)
        if (size == profile->sizes || size == profile_largest(profile) ||
            covers(&size->tracks[LOG_CHI], bracket.low, bracket.high, true))
            locator.sizes[locator.count++] = size;
    struct posterior posterior = {0};
    /* The phase changes within the bracket, even if nothing says where. */
    if (lies_in_gaps(profile, bracket))
        locator.uses[FIXED_LOGIT] = true;
    else
        find_posterior(&locator, &posterior);
    if (posterior.count == 0)
        posterior_create(&posterior, bracket.low, bracket.high, NAN, log_even_density, NULL);

    struct transition found = transition_create();
    found.order_parameter = profile->order;
    found.smallest = profile->sizes->curve;
    found.largest = profile_largest(profile)->curve;
    found.coupling = posterior_estimate(&posterior);
    for (size_t place = 0; place < LIKELY_PLACES; place++)
        found.likely_couplings[place] =
            posterior_quantile(&posterior, ((double)place + 0.5) / LIKELY_PLACES);
    if (!locator.uses[FIXED_LOGIT])
        warn_of_crossover(&found.doubts, (struct doubt){.kind = DOUBT_CHANCE, CRITICAL_POINT},
                          curve_size(found.largest),
                          "the Binder cumulant is lost in its noise here, as on a long and narrow "
                          "strip, so critical_point rests on little more than the powers of L that "
                          "chi can have; a smaller aspect would help too");
    found.place_data = allocate(1, sizeof *found.place_data);
    if (!gather(&locator, found.coupling.value, true, found.place_data))
        found.place_data->count = 0;
    free(locator.sizes);
    return found;
}
