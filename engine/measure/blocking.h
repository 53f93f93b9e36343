/* Autocorrelation times without a series, by the blocking method of Flyvbjerg and Petersen. Level k
 * sums the measurements in blocks of 2^k, and keeps the sum of the squares of these sums. */
#pragma once

#include "engine/measure/observable.h"

enum { BLOCKING_LEVELS = 41 }; /* enough for the longest run */

/* The series of one observable. Records name their tracks, so that they outlive a change to the
 * table of observables. */
struct blocking_track {
    uint32_t channel;
    uint8_t
        field; /* FIELD_OMEGA or FIELD_POTTS for a mean over the channels from there on; else 0 */
    bool is_squared;
};

struct blocking {
    size_t count;
    struct blocking_track *tracks;
    double *origins; /* the first measurement, which is subtracted from all */
    double *squares; /* [level][track] */
    double *waiting; /* likewise: the latest block's sum, while it waits for its partner */
    double *sums;    /* scratch */
};

/* The track of an observable that has a series. */
struct blocking_track blocking_track_of(const struct observable *observable,
                                        const struct system *system);

/* With room for so many tracks, which the caller fills. */
struct blocking blocking_create(size_t count);

/* With a track for each observable that has a series, and for the leading energy. */
struct blocking blocking_for(const struct system *system, const struct layout *layout);
void blocking_release(struct blocking *blocking);

/* The place of a track, or the number of tracks if it is not among them. */
size_t blocking_find(const struct blocking *blocking, struct blocking_track track);

/* Adds the measurement that has `time` others before it. */
void blocking_add(struct blocking *blocking, uint64_t time, const struct sample *sample);

/* The variance of one measurement, and 2 tau_int times that. Neither is biased by the
 * run's length. */
struct blocked_variances {
    double single, summed;
};

/* From a run of `count` measurements, which must be at least 4 << level. Lags up to 2^level count
 * in full, and those up to twice that ever less. */
struct blocked_variances blocking_variances(const struct blocking *blocking, uint64_t count,
                                            size_t track, unsigned level);

/* The mean of a track over a run of `count` measurements. */
double blocking_mean(const struct blocking *blocking, uint64_t count, size_t track);
