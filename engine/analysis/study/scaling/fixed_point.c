#include "engine/analysis/study/scaling/fixed_point.h"

#include "engine/base/memory.h"

/* Corrections to the logit are about this much larger than relative ones to the moments. */
#define LOGIT_UNIT 3

/* Critical couplings reach such odds for a drift less often than once in as many times. */
#define DECISIVE_ODDS 200

struct scaling_data fixed_point_data(const bool uses[FIXED_POINT_SERIES])
{
    /* All have the background of chi. */
    static const struct scaling_series series[FIXED_POINT_SERIES] = {
        [FIXED_LOGIT] = {false, USUAL_CRITICAL_POWER, LOGIT_UNIT, 0},
        [FIXED_XI] = {false, USUAL_CRITICAL_POWER, 1, 0},
        [FIXED_CHI] = {false, USUAL_CRITICAL_POWER, 1, .own_power = 10}};
    struct scaling_data data = {0};
    for (size_t i = 0; i < FIXED_POINT_SERIES; i++)
        if (uses[i])
            data.series[data.series_count++] = series[i];
    return data;
}

double fixed_point_evidence(const struct scaling_data *data)
{
    struct corrected_fit fit;
    corrections_fit(data, &fit);
    return fit.log_evidence;
}

bool fixed_point_is_refuted(const struct scaling_data *data, double power)
{
    static const double amplitudes[] = {0.03, 0.2, 1};
    const size_t count = LENGTH(amplitudes);
    const double steady = fixed_point_evidence(data);
    struct scaling_data drifting = *data;
    drifting.growth_power = power;
    double odds = 0;
    for (size_t i = 0; i < count; i++) {
        drifting.growth = amplitudes[i];
        odds += exp(fixed_point_evidence(&drifting) - steady) / (double)count;
    }
    return odds > DECISIVE_ODDS;
}
