#include "engine/analysis/job/effective_mass.h"

#include "engine/analysis/statistics/root.h"
#include "engine/measure/correlation.h"

/* A bias of this share of the noise widens the error by 12%. Going further out to halve it would
 * widen it more. */
#define SMALL_BIAS 0.5

static double log_cosh(double x)
{
    return x + log1p(exp(-2 * x)) - M_LN2;
}

/* log cosh(m a) - log cosh(m b) = fall, where a > b are distances from the middle of the axis. */
struct mass_equation {
    double a, b, fall;
};

static bool is_too_light(const void *context, double m)
{
    const struct mass_equation *equation = context;
    return log_cosh(m * equation->a) - log_cosh(m * equation->b) < equation->fall;
}

struct resampled mass_from_fall(const struct resampled *log_fall, double side, double near,
                                double far)
{
    const double fall = log_fall->estimate.value, a = side / 2 - near, b = side / 2 - far;
    if (!(fall > 0))
        return NO_RESAMPLED;
    /* The images slow the fall, by a factor of 2 at most. */
    const double m = root_find(fall / (a - b), (fall + M_LN2) / (a - b), is_too_light,
                               &(struct mass_equation){a, b, fall});
    return resampled_map(log_fall, m, 1 / (a * tanh(m * a) - b * tanh(m * b)));
}

static double distance_at(size_t index)
{
    return (double)correlation_distance(index);
}

double masses_rough(const struct masses *masses)
{
    double mass = INFINITY;
    for (size_t i = 0; i < masses->count; i++) {
        mass = masses->items[i].estimate.value;
        if (mass * distance_at(i) >= 1)
            break;
    }
    return mass;
}

/* How far the mass has drifted over the last decay length, times what turns that into the drift
 * that is still to come, if all of it is from the slowest state that there may be. */
static struct estimate drift_to_come(const struct masses *masses, size_t index, double length,
                                     double gap)
{
    size_t end = index;
    while (end > 0 && distance_at(index) - distance_at(end - 1) < length)
        end--;
    if (end == 0)
        return NO_ESTIMATE;
    const struct resampled *terms[] = {&masses->items[end - 1], &masses->items[index]};
    const double factor = 1 / expm1(gap * (distance_at(index) - distance_at(end - 1)));
    return resampled_sum(terms, (double[]){factor, -factor}, 2).estimate;
}

/* Near the origin the drift is measured well, and what it allows fades from there on at least as
 * fast as the gap says. So the bound is carried outwards, unless a later drift lowers or refutes

 * * it. */
struct mass_plateau masses_plateau(const struct masses *masses, double gap)
{
    const double length = round(1 / masses_rough(masses));
    struct mass_plateau best = {0, NAN};
    double bias = NAN, least_error = INFINITY;
    for (size_t i = 1; i < masses->count; i++) {
        const struct estimate drift = drift_to_come(masses, i, length, gap);
        bias *= exp(-gap * (distance_at(i) - distance_at(i - 1)));
        bias =
            fmax(fmin(bias, hypot(drift.value, drift.error)), fabs(drift.value) - 2 * drift.error);
        const double noise = masses->items[i].estimate.error;
        if (bias <= SMALL_BIAS * noise)
            return (struct mass_plateau){i, bias};
        if (hypot(bias, noise) < least_error) {
            least_error = hypot(bias, noise);
            best = (struct mass_plateau){i, bias};
        }
    }
    return best;
}
