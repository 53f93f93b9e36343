/* The warnings about one job that follow from its spec and its finished estimates. */
#pragma once

#include "engine/analysis/job/results.h"

/* Of a field that is ordered, so that its xi is no correlation length. */
void warn_of_order(const struct run *run, struct results *results);

void warn_of_frustration(const struct run *run, struct doubts *doubts);

/* Of local updates that a quench has left with domain walls, or in a glass. */
void warn_of_quench(const struct run *run, struct results *results);

/* For these two, `tau` is the longest tau_int, in measurements. */
void warn_of_length(const struct run *run, double tau, struct results_summary *out);
void warn_of_snapshots(const struct run *run, double tau, struct doubts *doubts);

/* Of an average that hardly changes from one part of the run to the next. It is for a run without
 * autocorrelation times, whose round trips speak of the energy alone. */
void warn_of_slow_averages(const struct run *run, struct results *results);

/* Of the first static observable that lacks a value or an error. */
void warn_of_nulls(const struct run *run, struct results *results);

/* Of a temperature to which the run cannot be reweighted from its own. */
void warn_of_reach(double own, double wanted, struct results_summary *summary);

/* Of the states that an external field has parted. The values must be the run's own. */
void warn_of_field(const struct run *run, struct results *results);
