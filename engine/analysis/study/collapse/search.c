#include "engine/analysis/study/collapse/search.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

enum { MAX_KNOTS = 64, PLACES = 80, EXPONENTS = 14, ZOOMS = 6 };

/* The ends of the first grid, which is even in log(1/nu). */
#define FIRST_INVERSE_NU 0.25
#define LAST_INVERSE_NU 4.0

/* A curve as straight lines between a few knots, in units of its typical value. */
struct outline {
    double size;
    size_t count;
    double couplings[MAX_KNOTS], values[MAX_KNOTS], errors[MAX_KNOTS];
};

static struct outline outline_of(const struct size_curve *curve, double unit)
{
    struct outline outline = {curve->size, .count = MIN(curve->count, MAX_KNOTS)};
    for (size_t knot = 0; knot < outline.count; knot++) {
        const size_t first = knot * curve->count / outline.count,
                     end = (knot + 1) * curve->count / outline.count;
        const double share = 1 / (double)(end - first);
        for (const struct collapse_point *point = curve->points + first;
             point < curve->points + end; point++) {
            outline.couplings[knot] += share * point->coupling;
            outline.values[knot] += share * point->value.estimate.value / unit;
            outline.errors[knot] += share * sqrt(share) * point->value.estimate.error / unit;
        }
    }
    return outline;
}

/* Weighted sums over the places where two curves, a and b, are compared. */
struct overlap {
    double count, weight, a, b, aa, ab, bb;
};

/* Compares each knot of `own` with `other` at the same scaled coupling. Knots whose errors are more
 * than a tenth of the typical value count for less. */
static struct overlap compare(const struct outline *own, const struct outline *other, double place,
                              double inverse_nu)
{
    const double stretch = pow(own->size / other->size, inverse_nu);
    struct overlap sums = {0};
    for (size_t knot = 0, next = 1; knot < own->count && other->count > 1; knot++) {
        const double coupling = place + (own->couplings[knot] - place) * stretch;
        while (next + 1 < other->count && other->couplings[next] < coupling)
            next++;
        const double share = (coupling - other->couplings[next - 1]) /
                             (other->couplings[next] - other->couplings[next - 1]);
        if (!(share >= 0 && share <= 1))
            continue;
        const double a = own->values[knot],
                     b = (1 - share) * other->values[next - 1] + share * other->values[next];
        const double weight =
            1 / (1 + 100 * pow(own->errors[knot], 2) + 100 * pow(other->errors[next], 2));
        sums = (struct overlap){sums.count + 1,           sums.weight + weight,
                                sums.a + weight * a,      sums.b + weight * b,
                                sums.aa + weight * a * a, sums.ab + weight * a * b,
                                sums.bb + weight * b * b};
    }
    return sums;
}

struct search {
    size_t count;
    struct outline outlines[MAX_COLLAPSE_CURVES];
    double log_units[MAX_COLLAPSE_CURVES];
    const double *held;
    double best[COLLAPSE_PARAMETERS], least_mismatch;
};

/* Each curve is compared with the first that is half as large again, or else with the largest. */
static size_t partner_of(const struct search *search, size_t index)
{
    size_t partner = index + 1;
    while (partner + 1 < search->count &&
           search->outlines[partner].size < 1.5 * search->outlines[index].size)
        partner++;
    return partner;
}

/* The mismatch is the mean logarithm of the share of the curves' variation that scaling leaves
 * unexplained, counted for less where few knots overlap. */
static void try_parameters(struct search *search, double place, double inverse_nu)
{
    struct overlap overlaps[MAX_COLLAPSE_CURVES];
    double spans[MAX_COLLAPSE_CURVES], units[MAX_COLLAPSE_CURVES], rise = 0, run = 0, mismatch = 0;
    for (size_t i = 0; i + 1 < search->count; i++) {
        const size_t partner = partner_of(search, i);
        const struct outline *small = &search->outlines[i], *large = &search->outlines[partner];
        const struct overlap up = compare(small, large, place, inverse_nu),
                             down = compare(large, small, place, inverse_nu);
        overlaps[i] = (struct overlap){
            up.count + down.count, up.weight + down.weight, up.a + down.b,  up.b + down.a,
            up.aa + down.bb,       up.ab + down.ab,         up.bb + down.aa};
        spans[i] = log(large->size / small->size);
        units[i] = search->log_units[partner] - search->log_units[i];
        if (overlaps[i].aa > 0 && overlaps[i].bb > 0) {
            rise += log(overlaps[i].bb / overlaps[i].aa) / 2 + units[i];
            run += spans[i];
        }
    }
    const double power =
        isnan(search->held[COLLAPSE_POWER]) ? rise / run : search->held[COLLAPSE_POWER];
    for (size_t i = 0; i + 1 < search->count; i++) {
        const struct overlap *sums = &overlaps[i];
        const double factor = exp(power * spans[i] - units[i]);
        const double apart = factor * factor * sums->aa - 2 * factor * sums->ab + sums->bb;
        const double variation = factor * factor * (sums->aa - sums->a * sums->a / sums->weight) +
                                 sums->bb - sums->b * sums->b / sums->weight;
        if (sums->count > 2 && variation > 0)
            mismatch += (1 - 2 / sums->count) * log(fmin(apart / variation, 1) + 1e-4);
    }
    if (mismatch < search->least_mismatch) {
        search->least_mismatch = mismatch;
        memcpy(search->best, (double[]){place, inverse_nu, power}, sizeof search->best);
    }
}

static double held_or(const struct search *search, enum collapse_parameter parameter, double value)
{
    return isnan(search->held[parameter]) ? value : search->held[parameter];
}

/* Tries ever finer grids about the best so far. */
static void zoom(struct search *search, double low, double high, double step, double ratio)
{
    for (int round = 0; round < ZOOMS; round++) {
        const double place = search->best[COLLAPSE_PLACE],
                     inverse_nu = search->best[COLLAPSE_INVERSE_NU];
        step /= 2;
        ratio = sqrt(ratio);
        for (int i = -3; i <= 3; i++)
            for (int j = -2; j <= 2; j++)
                try_parameters(
                    search,
                    held_or(search, COLLAPSE_PLACE, fmin(fmax(place + i * step, low), high)),
                    held_or(search, COLLAPSE_INVERSE_NU, inverse_nu * pow(ratio, j)));
    }
}

bool collapse_search(const struct collapse_data *data, const double held[COLLAPSE_PARAMETERS],
                     struct coupling_range range, double out[COLLAPSE_PARAMETERS])
{
    const double low = range.low, high = range.high;
    struct search *search = allocate(1, sizeof *search);
    search->held = held;
    for (; search->count < data->count; search->count++) {
        const struct size_curve *curve = &data->curves[search->count];
        double unit = 0;
        for (size_t i = 0; i < curve->count; i++)
            unit += fabs(curve->points[i].value.estimate.value) / (double)curve->count;
        search->outlines[search->count] = outline_of(curve, unit);
        search->log_units[search->count] = log(unit);
    }
    /* The transition is sharpest at the largest size, so each of its knots is tried as well. */
    const struct outline *largest = &search->outlines[search->count - 1];
    const double step = (high - low) / PLACES,
                 ratio = pow(LAST_INVERSE_NU / FIRST_INVERSE_NU, 1.0 / EXPONENTS);
    for (size_t i = 0; i <= PLACES + largest->count; i++) {
        const double place =
            i <= PLACES ? low + (double)i * step : largest->couplings[i - PLACES - 1];
        for (int j = 0; j <= EXPONENTS && place >= low && place <= high; j++)
            try_parameters(search, held_or(search, COLLAPSE_PLACE, place),
                           held_or(search, COLLAPSE_INVERSE_NU, FIRST_INVERSE_NU * pow(ratio, j)));
    }
    const bool found = search->least_mismatch < 0;
    if (found)
        zoom(search, low, high, step, ratio);
    memcpy(out, search->best, sizeof search->best);
    free(search);
    return found;
}
