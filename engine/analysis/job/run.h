/* What the analysis of one job starts from. A run is all that the job's replicas have measured, in
 * two forms: running moments, which cover every sweep, and the stored series, which may end early
 * and is read a piece at a time. It borrows everything. */
#pragma once

#include "engine/analysis/job/abilities.h"
#include "engine/analysis/job/realizations.h"
#include "engine/analysis/job/statics.h"
#include "engine/analysis/statistics/doubt.h"
#include "engine/analysis/statistics/series/series.h"
#include "engine/analysis/statistics/series/tau_exp.h"
#include "engine/update/algorithm.h"

struct run {
    const struct system *system;
    const struct algorithm *algorithm;
    const struct layout *layout;
    struct abilities abilities;
    const struct observable *observables; /* those of observables_list */
    size_t observable_count;
    uint64_t thermalization;
    bool starts_ordered;       /* in every replica */
    uint64_t snapshot_spacing; /* 0 if it takes fewer than two */
    double window_factor;
    struct walk walk;                 /* of a multicanonical run */
    struct blocks *pool;              /* its blocks get merged */
    struct series series;             /* the stored samples, with the layout's columns */
    struct realizations realizations; /* with disorder, in place of the pool, which is then empty */
};

/* The sweeps between two measurements: 1, but for a multicanonical run, and for a single-cluster
 * algorithm, whose equivalent sweep flips as many spins as there are. */
double run_time_unit(const struct run *run, const struct moments *total);

/* Warns if nothing is measured, or the series holds only part of it. Returns what would lengthen
 * the series, as struct dynamics takes it. */
const char *run_warn_of_coverage(const struct run *run, const struct moments *total,
                                 struct doubts *doubts);

/* Turn times from measurements into sweeps. */
struct tau_int tau_int_in_sweeps(struct tau_int tau, double time_unit);
void tau_exp_to_sweeps(struct tau_exp *tau_exp, double time_unit);
