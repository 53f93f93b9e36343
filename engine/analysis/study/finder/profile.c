#include "engine/analysis/study/finder/profile.h"

#include <stdlib.h>

#include "engine/base/memory.h"

/* Order is plain where m^2 = chi / V falls no faster than L to minus this power. */
#define ORDERED_DECAY 0.05

/* Free spins have chi = 1. Below this, its power of L is that of noise or of a frozen state. */
#define UNCORRELATED_CHI 2

const struct curve **curves_by_size(const struct curves *curves, size_t *count)
{
    const struct curve **list = allocate(curves->count, sizeof(struct curve *));
    *count = 0;
    for (const struct curve *curve = curves->items; curve < curves->items + curves->count;
         curve++) {
        if (curve->node_count < 2)
            continue;
        size_t place = (*count)++;
        for (; place > 0 && curve_size(list[place - 1]) > curve_size(curve); place--)
            list[place] = list[place - 1];
        list[place] = curve;
    }
    return list;
}

static void release_size(struct profile_size *size)
{
    for (size_t i = 0; i < PROFILE_MEASURES; i++)
        order_track_release(&size->tracks[i]);
}

bool profile_create(struct profile *profile, const struct curves *curves,
                    struct order_parameter order)
{
    size_t count;
    const struct curve **list = curves_by_size(curves, &count);
    *profile = (struct profile){order, .sizes = allocate(count, sizeof *profile->sizes)};
    for (size_t i = 0; i < count; i++) {
        struct profile_size size = {.curve = list[i]};
        for (size_t measure = 0; measure < PROFILE_MEASURES; measure++)
            size.tracks[measure] = order_track_create(list[i], order, (enum order_measure)measure);
        if (size.tracks[LOG_CHI].curve->node_count >= 2)
            profile->sizes[profile->count++] = size;
        else
            release_size(&size);
    }
    free(list);
    if (profile->count > 1 &&
        curve_size(profile->sizes->curve) != curve_size(profile_largest(profile)->curve))
        return true;
    profile_release(profile);
    return false;
}

void profile_release(struct profile *profile)
{
    for (size_t i = 0; i < profile->count; i++)
        release_size(&profile->sizes[i]);
    free(profile->sizes);
}

/* A run that never leaves its ground state has no error, and needs none here. */
static struct estimate value_at(const struct profile_size *size, enum order_measure measure,
                                double coupling)
{
    const struct interpolated at = track_at(&size->tracks[measure], coupling);
    return (struct estimate){at.value.estimate.value,
                             hypot(fmax(at.value.estimate.error, 0), at.error)};
}

static struct estimate change_with_size(const struct profile *profile, enum order_measure measure,
                                        double coupling)
{
    const struct estimate small = value_at(profile->sizes, measure, coupling),
                          large = value_at(profile_largest(profile), measure, coupling);
    return (struct estimate){large.value - small.value, hypot(small.error, large.error)};
}

struct estimate profile_power(const struct profile *profile, double coupling)
{
    const double ratio =
        (double)curve_size(profile_largest(profile)->curve) / curve_size(profile->sizes->curve);
    return estimate_scaled(change_with_size(profile, LOG_CHI, coupling), 1 / log(ratio));
}

enum phase profile_plain_phase(const struct profile *profile, double coupling, double sigmas)
{
    const struct estimate power = profile_power(profile, coupling);
    if (value_at(profile_largest(profile), LOG_CHI, coupling).value < log(UNCORRELATED_CHI) ||
        power.value + sigmas * power.error < LEAST_CRITICAL_POWER)
        return PHASE_DISORDERED;
    return power.value - sigmas * power.error > profile_dimensions(profile) - ORDERED_DECAY
               ? PHASE_ORDERED
               : PHASE_UNCLEAR;
}

double profile_cumulant_growth(const struct profile *profile, double coupling)
{
    const struct estimate change = change_with_size(profile, ORDEREDNESS, coupling);
    return change.error > 0 ? change.value / change.error : 0;
}

struct resampled profiles_compare(const struct profile *a, const struct profile *b, size_t size,
                                  double coupling)
{
    for (const struct profile_size *other = b->sizes; other < b->sizes + b->count; other++) {
        if (other->curve != a->sizes[size].curve)
            continue;
        const struct interpolated first = track_at(&a->sizes[size].tracks[LOG_CHI], coupling),
                                  second = track_at(&other->tracks[LOG_CHI], coupling);
        return resampled_sum((const struct resampled *[]){&first.value, &second.value},
                             (const double[]){1, -1}, 2);
    }
    return NO_RESAMPLED;
}
