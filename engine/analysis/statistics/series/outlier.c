#include "engine/analysis/statistics/series/outlier.h"

#include <inttypes.h>
#include <string.h>

#include "engine/base/memory.h"

/* Wild values lie this many standard deviations of the other samples from the mean, and together
 * make this share of the variance. The tail of M^2, or of the energy when it is cold, does so too.
 * But a tail thins out gradually, while wild values lie WILD_GAP times as far out as any other. */
#define WILD_SIGMAS 10
#define WILD_SHARE 0.01
#define WILD_GAP 2.5
#define LONE_SHARE 0.9

enum { MIN_SAMPLES = 10, MAX_WILD = 64 };

/* Whether most bins hold one value throughout, as when a cold lattice stays in its ground state. */
static bool is_mostly_constant(const struct bins *bins, const struct column_summary *summary)
{
    const struct range *ranges = summary->ranges;
    size_t constant = 0;
    for (size_t i = 1; i < bins->count; i++)
        constant += ranges[i].low == ranges[i].high && ranges[i].low == ranges[i - 1].low;
    return 2 * constant > bins->count;
}

/* Fills out[0 .. count) with the largest distances from the mean, the largest first. Each bin gives
 * only its farthest sample, so an excursion that lasts a few steps counts once. */
static void find_farthest(const struct bins *bins, const struct column_summary *summary,
                          size_t count, double *out)
{
    memset(out, 0, count * sizeof *out);
    for (const struct range *range = summary->ranges; range < summary->ranges + bins->count;
         range++) {
        const double distance = fmax(range->high - summary->mean, summary->mean - range->low);
        if (distance <= out[count - 1])
            continue;
        size_t place = count - 1;
        for (; place > 0 && out[place - 1] < distance; place--)
            out[place] = out[place - 1];
        out[place] = distance;
    }
}

/* Returns how many values are wild, and sets *share to their share of the variance. */
static size_t count_wild(const struct bins *bins, const struct column_summary *summary,
                         double *share)
{
    /* Steps away from an otherwise constant value are ordinary rare events, unless the whole
     * variance rests on one of them. */
    const bool constant = is_mostly_constant(bins, summary);
    const double least_share = constant ? LONE_SHARE : WILD_SHARE;
    const size_t most = constant ? 1 : MIN(MAX(bins->count / 8, 1), MAX_WILD);
    const double length = (double)bins->length;
    double farthest[MAX_WILD + 1], squares = 0;
    find_farthest(bins, summary, most + 1, farthest);
    for (size_t count = 1; count <= most; count++) {
        const double last = farthest[count - 1], next = farthest[count];
        squares += last * last;
        *share = squares / (summary->variance * length);
        /* The wild values also move the mean, and with it all the other deviations. */
        const double others = summary->variance * (1 - *share * length / (length - (double)count));
        if (last > WILD_GAP * next && last * last > WILD_SIGMAS * WILD_SIGMAS * others &&
            *share > least_share)
            return count;
    }
    return 0;
}

void diagnose_outliers(const struct dynamics *dynamics, size_t index, enum outlier_places places,
                       const char *name, struct doubts *doubts)
{
    const struct column_summary *summary = &dynamics->columns[index].summary;
    const bool high =
        summary->highest.value - summary->mean > summary->mean - summary->lowest.value;
    const struct extreme *extreme = high ? &summary->highest : &summary->lowest;
    if (dynamics->bins.length < MIN_SAMPLES ||
        (places == OUTLIERS_AT_START && extreme->position > 0))
        return;
    double share;
    const size_t count = count_wild(&dynamics->bins, summary, &share);
    const char *advice = extreme->position < 10 ? "; discard the start as thermalization" : "";
    if (count == 1)
        doubt_add(doubts, WARNING_OUTLIER,
                  "sample %" PRIu64 " of replica %zu makes %.0f%% of the variance of %s, and "
                  "distorts its mean, error and tau_int%s",
                  extreme->position + 1, extreme->replica, 100 * share, name, advice);
    else if (count > 1)
        doubt_add(doubts, WARNING_OUTLIER,
                  "%zu samples make %.0f%% of the variance of %s, and distort its mean, error "
                  "and tau_int; the wildest is sample %" PRIu64 " of replica %zu%s",
                  count, 100 * share, name, extreme->position + 1, extreme->replica, advice);
}
