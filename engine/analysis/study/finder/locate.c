#include "engine/analysis/study/finder/locate.h"

#include <stdlib.h>

#include "engine/analysis/study/scaling/fixed_point.h"
#include "engine/base/memory.h"

#define SIGNIFICANT 3
#define PLAINLY_APART 4 /* errors */

/* The logit of the orderedness at a transition: 2.4 on a square Ising torus, 0.8 on a cubic one,
 * and lower with open ends or on a strip. This broad prior tells a transition from the two phases,
 * in which the cumulant is constant too. */
#define USUAL_LOGIT 1.2
#define LOGIT_SPREAD 1.5

/* Growing with L shows order, and shrinking disorder; but only clear of the two ends, where both
 * sizes have the same value but for noise. At the ends the value itself tells. */
static enum phase phase_of(struct estimate small, struct estimate large)
{
    const double error = isnan(large.error) ? 0 : large.error,
                 least = large.value - SIGNIFICANT * error;
    const double sigmas = (large.value - small.value) / hypot(small.error, large.error);
    if (least > 0.985 || (sigmas > SIGNIFICANT && least > 0.2))
        return PHASE_ORDERED;
    if ((large.value + 2 * error < 0.35 && !(sigmas > 2)) ||
        (sigmas < -SIGNIFICANT && large.value < 0.97))
        return PHASE_DISORDERED;
    return PHASE_UNCLEAR;
}

/* Goes on from a node in steps of +1 or -1 while the largest size is still near its transition,
 * since corrections to scaling may put that outside the crossing. It stops at `limit`. */
static double widen(const struct track *track, size_t node, int step, size_t limit)
{
    while (node != limit && track->values[node].estimate.value > PLAINLY_DISORDERED &&
           track->values[node].estimate.value < PLAINLY_ORDERED)
        node = step > 0 ? node + 1 : node - 1;
    return track->curve->nodes[node].coupling;
}

struct brackets locate_brackets(const struct curve *smallest, const struct curve *largest,
                                struct order_parameter order)
{
    const struct track small = track_of_order(smallest, order, ORDEREDNESS),
                       large = track_of_order(largest, order, ORDEREDNESS);
    struct brackets out = {0};
    size_t ends[MAX_BRACKETS][2], last_clear = 0;
    for (size_t node = 0; node < largest->node_count; node++) {
        const enum phase phase = phase_of(track_estimate(&small, largest->nodes[node].coupling),
                                          large.values[node].estimate);
        if (phase == PHASE_UNCLEAR)
            continue;
        if (out.last_phase != PHASE_UNCLEAR && phase != out.last_phase &&
            out.count < MAX_BRACKETS) {
            ends[out.count][0] = last_clear;
            ends[out.count++][1] = node;
        }
        out.last_phase = phase;
        last_clear = node;
    }
    for (size_t i = 0; i < out.count; i++) {
        const size_t lowest = i > 0 ? (ends[i - 1][1] + ends[i][0]) / 2 : 0;
        const size_t highest =
            i + 1 < out.count ? (ends[i][1] + ends[i + 1][0]) / 2 : largest->node_count - 1;
        out.items[i] = (struct bracket){
            widen(&large, ends[i][0], -1, lowest), widen(&large, ends[i][1], 1, highest),
            (largest->nodes[ends[i][0]].coupling + largest->nodes[ends[i][1]].coupling) / 2};
    }
    free(small.values);
    free(large.values);
    return out;
}

static double log_gaussian(double deviation, double error)
{
    return -pow(deviation / error, 2) / 2 - log(error);
}

static double log_prior(const struct track *logit, double coupling)
{
    const struct estimate value = track_estimate(logit, coupling);
    return log_gaussian(value.value - USUAL_LOGIT, hypot(LOGIT_SPREAD, value.error));
}

/* Whether the track has values throughout the bracket, and if it is `strict`, no gap
 * there either. */
static bool covers(const struct track *track, struct bracket bracket, bool strict)
{
    const struct curve *curve = track->curve;
    if (curve->node_count < 2 || curve->nodes->coupling > bracket.low ||
        curve->nodes[curve->node_count - 1].coupling < bracket.high)
        return false;
    for (size_t node = 1; node < curve->node_count; node++) {
        const struct node *upper = &curve->nodes[node];
        if (upper->coupling > bracket.low && upper[-1].coupling < bracket.high &&
            (isnan(track->values[node - 1].estimate.error + track->values[node].estimate.error) ||
             (strict && upper->distance > GAP_DISTANCE)))
            return false;
    }
    return true;
}

struct ratios {
    size_t count;
    struct track (*tracks)[2]; /* of each curve: the logit, and log(xi / L) */
    bool with_xi;
};

static double log_transition_density(const void *context, double coupling)
{
    const struct ratios *ratios = context;
    struct scaling_data data = fixed_point_data(ratios->with_xi);
    for (size_t i = 0; i < ratios->count; i++) {
        struct resampled values[2];
        double errors[2];
        for (size_t series = 0; series <= ratios->with_xi; series++) {
            const struct interpolated at = track_at(&ratios->tracks[i][series], coupling);
            if (isnan(at.value.estimate.error))
                return NAN;
            values[series] = at.value;
            errors[series] = at.error;
        }
        scaling_data_add(&data, ratios->tracks[i]->curve->system.geometry.size, values, errors);
    }
    return fixed_point_evidence(&data) + log_prior(ratios->tracks[ratios->count - 1], coupling);
}

void locate_transition(const struct curve *const *curves, size_t count,
                       struct order_parameter order, struct bracket bracket, struct posterior *out)
{
    struct ratios ratios = {.tracks = allocate(count, sizeof *ratios.tracks)};
    for (size_t i = 0; i < count; i++) {
        struct track *tracks = ratios.tracks[ratios.count];
        tracks[0] = track_of_order(curves[i], order, ORDER_LOGIT);
        if (covers(tracks, bracket, false))
            ratios.tracks[ratios.count++][1] = track_of_order(curves[i], order, LOG_XI_OVER_L);
        else
            free(tracks->values);
    }
    out->count = 0;
    if (ratios.count >= 2 && ratios.tracks[0]->curve->system.geometry.size !=
                                 ratios.tracks[ratios.count - 1]->curve->system.geometry.size)
        posterior_create(out, bracket.low, bracket.high, bracket.middle, log_transition_density,
                         &ratios);

    /* xi / L sharpens the answer, if every size has it wherever the transition may be. */
    if (out->count > 0) {
        const double low = posterior_quantile(out, 1e-3), high = posterior_quantile(out, 1 - 1e-3),
                     margin = (high - low) / 4;
        const struct bracket likely = {.low = fmax(low - margin, bracket.low),
                                       .high = fmin(high + margin, bracket.high)};
        ratios.with_xi = true;
        for (size_t i = 0; i < ratios.count; i++)
            ratios.with_xi &= covers(&ratios.tracks[i][1], likely, true);
        if (ratios.with_xi)
            posterior_create(out, likely.low, likely.high, NAN, log_transition_density, &ratios);
    }
    for (size_t i = 0; i < ratios.count; i++) {
        free(ratios.tracks[i][0].values);
        free(ratios.tracks[i][1].values);
    }
    free(ratios.tracks);
}

struct pair {
    struct track small, large, logit;
};

static struct estimate difference_at(const struct pair *pair, double coupling)
{
    const struct estimate a = track_estimate(&pair->small, coupling),
                          b = track_estimate(&pair->large, coupling);
    return (struct estimate){b.value - a.value, hypot(a.error, b.error)};
}

static double log_crossing_density(const void *context, double coupling)
{
    const struct pair *pair = context;
    const struct estimate difference = difference_at(pair, coupling);
    return log_gaussian(difference.value, difference.error) + log_prior(&pair->logit, coupling);
}

/* In a gap of the curves they might cross anywhere, and beside a wide gap a sharp crossing is
 * easily overlooked. So this narrows the bracket to where the curves are seen to change places, if
 * they are. Of several such ranges it takes the one that looks most like a transition. */
static struct bracket seen_crossing(const struct pair *pair, struct bracket bracket)
{
    const struct curve *curve = pair->large.curve;
    struct bracket best = bracket;
    double best_prior = -INFINITY, last_place = NAN, last_difference = 0;
    for (const struct node *node = curve->nodes; node < curve->nodes + curve->node_count; node++) {
        const struct estimate difference = difference_at(pair, node->coupling);
        if (node->coupling < bracket.low || node->coupling > bracket.high ||
            !(fabs(difference.value) > PLAINLY_APART * difference.error))
            continue;
        if (difference.value * last_difference < 0) {
            const double prior = log_prior(&pair->logit, (last_place + node->coupling) / 2);
            if (prior > best_prior) {
                best_prior = prior;
                best = (struct bracket){.low = last_place, .high = node->coupling};
            }
        }
        last_place = node->coupling;
        last_difference = difference.value;
    }
    return best;
}

struct estimate locate_crossing(const struct curve *small, const struct curve *large,
                                struct order_parameter order, enum order_measure measure,
                                struct bracket bracket)
{
    const struct pair pair = {track_of_order(small, order, measure),
                              track_of_order(large, order, measure),
                              track_of_order(large, order, ORDER_LOGIT)};
    struct posterior posterior;
    const struct bracket seen = seen_crossing(&pair, bracket);
    posterior_create(&posterior, seen.low, seen.high, NAN, log_crossing_density, &pair);
    bool below = false, above = false;
    for (size_t i = 0; i < posterior.count; i++) {
        const struct estimate difference = difference_at(&pair, posterior.places[i]);
        below |= difference.value < -SIGNIFICANT * difference.error;
        above |= difference.value > SIGNIFICANT * difference.error;
    }
    free(pair.small.values);
    free(pair.large.values);
    free(pair.logit.values);
    return below && above ? posterior_estimate(&posterior) : NO_ESTIMATE;
}
