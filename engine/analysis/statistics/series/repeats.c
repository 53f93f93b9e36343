#include "engine/analysis/statistics/series/repeats.h"

#include <assert.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

/* Both tests read the series as runs: stretches of equal values, [start, end). */
static size_t run_end(const struct samples *samples, size_t start)
{
    size_t end = start + 1;
    while (end < samples->count && samples->values[end] == samples->values[start])
        end++;
    return end;
}

/* As messages count them: replicas from 0, and samples from 1. */
struct place {
    size_t replica, sample;
};

static struct place place_of(const struct samples *samples, size_t index)
{
    assert(index < samples->count);
    size_t replica = 0;
    while (index >= samples->replica_lengths[replica])
        index -= samples->replica_lengths[replica++];
    return (struct place){replica, index + 1};
}

/* Frozen runs are FROZEN_GAP times as long as any other, and fill FROZEN_SHARE of the series. The
 * rest must be long enough to show that: LIVE_RUNS times its own longest run for each
 * frozen one. */
enum { FROZEN_GAP = 10, LIVE_RUNS = 25, OCTAVES = 64 };
#define FROZEN_SHARE 0.01

/* The runs whose lengths lie between one power of two and the next. */
struct octave {
    size_t runs, samples, shortest, longest;
};

void diagnose_frozen(const struct samples *samples, struct doubts *doubts)
{
    struct octave octaves[OCTAVES] = {0};
    size_t runs = 0, longest = 0, longest_start = 0;
    for (size_t start = 0, end; start < samples->count; start = end, runs++) {
        end = run_end(samples, start);
        const size_t length = end - start;
        struct octave *octave = &octaves[ilogb((double)length)];
        *octave = (struct octave){octave->runs + 1, octave->samples + length,
                                  octave->runs ? MIN(octave->shortest, length) : length,
                                  MAX(octave->longest, length)};
        longest_start = length > longest ? start : longest_start;
        longest = MAX(longest, length);
    }
    struct octave live = {0};
    for (const struct octave *next = octaves; next < octaves + OCTAVES; next++) {
        if (next->runs == 0)
            continue;
        const size_t frozen = samples->count - live.samples;
        if (live.runs > 0 && next->shortest >= FROZEN_GAP * live.longest &&
            live.samples >= LIVE_RUNS * live.longest * (runs - live.runs) &&
            (double)frozen >= FROZEN_SHARE * (double)samples->count) {
            const struct place place = place_of(samples, longest_start);
            doubt_add(doubts, WARNING_FROZEN_STRETCH,
                      "the series is frozen for %.0f%% of its length, which distorts its mean "
                      "and error: it stays at %g for %zu samples from sample %zu of replica %zu, "
                      "while its live part never keeps a value for more than %zu",
                      100 * (double)frozen / (double)samples->count, samples->values[longest_start],
                      longest, place.sample, place.replica, live.longest);
        }
        live =
            (struct octave){live.runs + next->runs, live.samples + next->samples, 0, next->longest};
    }
}

/* Copies are found as Rabin and Karp find strings. The hash of the last HASHED_RUNS runs is noted
 * at ANCHORS evenly spaced places, and looked up at every place. */
enum { HASHED_RUNS = 8, ANCHORS = 4096, SLOTS = 4 * ANCHORS };

/* A short cycle is a periodic series, which its autocorrelation shows, rather than a copy. */
enum { MIN_DISTANCE = 16 };

/* Mixes a run's value and length, so that each bit of the result depends on all of theirs. An odd
 * multiplier carries bits upwards, and the shift brings the high half back down. */
static inline uint64_t run_hash(double value, size_t length)
{
    uint64_t bits;
    value += 0.0; /* -0 becomes 0 */
    memcpy(&bits, &value, sizeof bits);
    for (int round = 0; round < 2; round++)
        bits = (bits ^ bits >> 32) * 0x9e3779b97f4a7c15 + length;
    return bits ^ bits >> 32;
}

/* Each step moves the older runs up by a byte, so the ninth from last has left the word: after the
 * runs a, b and c the hash is (a << 16) + (b << 8) + c. */
static inline uint64_t rolled(uint64_t hash, uint64_t run)
{
    return (hash << (64 / HASHED_RUNS)) + run;
}

/* How many runs in a row must match before chance is ruled out. That follows from how often a run
 * equals one of those just before it: hardly ever for real numbers, and often for spins. */
static double runs_beyond_chance(const struct samples *samples)
{
    uint64_t recent[HASHED_RUNS] = {0};
    size_t matches[HASHED_RUNS] = {0}, runs = 0, most = 0;
    for (size_t start = 0, end; start < samples->count; start = end, runs++) {
        end = run_end(samples, start);
        const uint64_t run = run_hash(samples->values[start], end - start);
        for (size_t lag = 1; lag <= MIN(runs, HASHED_RUNS); lag++)
            matches[lag - 1] += run == recent[(runs - lag) % HASHED_RUNS];
        recent[runs % HASHED_RUNS] = run;
    }
    for (size_t i = 0; i < HASHED_RUNS; i++)
        most = MAX(most, matches[i]);
    const double chance = (double)(most + 1) / (double)(runs + 1);
    /* Of runs^2 pairs of places, e^-10 would match so far if runs were independent. Twice the
     * length allows for their not being so. */
    return 2 * (2 * log((double)runs) + 10) / -log(chance);
}

/* Samples [start, end) equal those that lie `distance` before them. */
struct copy {
    size_t start, end, distance;
};

/* Grows a copy forwards, and returns how many runs it gained. */
static size_t extend_copy(const struct samples *samples, struct copy *copy)
{
    const double *values = samples->values;
    size_t runs = 0;
    for (; copy->end < samples->count && values[copy->end] == values[copy->end - copy->distance];
         copy->end++)
        runs += values[copy->end] != values[copy->end - 1];
    return runs;
}

struct anchor {
    uint64_t hash;
    size_t end; /* of the runs that were hashed, or 0 for an empty slot */
};

/* Returns how many samples are copies, and sets *longest to the longest stretch of them. */
static size_t find_copies(const struct samples *samples, struct anchor *anchors,
                          struct copy *longest)
{
    const double *values = samples->values, needed = runs_beyond_chance(samples);
    size_t copied = 0, counted_end = 0, compared_end = 0, next_anchor = 0;
    uint64_t hash = 0;
    for (size_t start = 0, end; start < samples->count; start = end) {
        end = run_end(samples, start);
        hash = rolled(hash, run_hash(values[start], end - start));
        struct anchor *anchor = &anchors[hash % SLOTS];
        if (anchor->end > 0 && anchor->hash == hash && end > compared_end) {
            struct copy copy = {end, end, end - anchor->end};
            const size_t runs = HASHED_RUNS + extend_copy(samples, &copy);
            compared_end = copy.end;
            if ((double)runs < needed || copy.distance < MIN_DISTANCE)
                continue;
            while (copy.start > MAX(counted_end, copy.distance) &&
                   values[copy.start - 1] == values[copy.start - 1 - copy.distance])
                copy.start--;
            copied += copy.end - copy.start;
            counted_end = copy.end;
            *longest = copy.end - copy.start > longest->end - longest->start ? copy : *longest;
        } else if (anchor->end == 0 && end >= next_anchor) {
            *anchor = (struct anchor){hash, end};
            next_anchor = end + samples->count / ANCHORS;
        }
    }
    return copied;
}

void diagnose_copies(const struct samples *samples, struct doubts *doubts)
{
    struct anchor *anchors = allocate(SLOTS, sizeof *anchors);
    struct copy longest = {0};
    const size_t copied = find_copies(samples, anchors, &longest);
    free(anchors);
    if (copied == 0)
        return;
    const struct place copy = place_of(samples, longest.start),
                       original = place_of(samples, longest.start - longest.distance);
    doubt_add(doubts, WARNING_DUPLICATE_DATA,
              "%zu of the %zu samples are copies, so the error is too small: the %zu from sample "
              "%zu of replica %zu repeat those from sample %zu of replica %zu; remove the "
              "copies, and give each run its own seed",
              copied, samples->count, longest.end - longest.start, copy.sample, copy.replica,
              original.sample, original.replica);
}
