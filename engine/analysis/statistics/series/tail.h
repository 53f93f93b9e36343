/* A slow mode with a small share of the variance lets the window of tau_int close before it shows.
 * Each rho(t) beyond the window W is then lost in its noise, but their sum is not. So for each T on
 * a ladder of decay times, rho is summed with the weights that suit a mode of that time:
 *
 *   S(T) = sum over t > W of w(t) rho(t),   w(t) = exp(-(t - W) / T).
 *
 * If rho has died out, S has the mean 0, and a variance of at most 4 tau_int^2 (sum of w^2) / N. */
#pragma once

#include "engine/analysis/statistics/series/bins.h"
#include "engine/analysis/statistics/series/tau_int.h"

/* rho(t) = amplitude * exp(-(t - W) / time) beyond the window. Zeros stand for no tail. */
struct tail {
    double time, amplitude;
};

/* All is borrowed. */
struct tail_source {
    const double *rho; /* at the lags below tail_reach */
    uint64_t length, longest_replica;

    /* They stand in for rho at longer lags. Without them, no longer time is tried. */
    const struct bins *bins;
    const struct column_summary *summary;
};

/* How many lags of rho it takes to look beyond this window. */
size_t tail_reach(const struct tail_source *source, size_t window);

/* Among the T whose S chance cannot explain, the one with the largest S^2 / (sum of w^2). For a
 * single mode, that is its own decay time. */
struct tail tail_find(const struct tail_source *source, const struct tau_int *tau);

/* The window that leaves out a part of the tail that is small beside the error of tau_int. */
double tail_window(struct tail tail, const struct tau_int *tau, uint64_t length);
