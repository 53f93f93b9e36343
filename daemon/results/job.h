/* One job's results, from what is stored. These run on the caller's thread and hold no lock while
 * they compute. The caller deletes the documents. */
#pragma once

#include "daemon/store/store.h"
#include "schema/report/job_results.h"

/* A job's results with the default window are cached until it moves on. With a temperature that is
 * not NAN, they are reweighted to that. */
cJSON *analyse_job(struct store *store, int64_t id, double window_factor, double temperature,
                   struct error *error);

/* The distribution of its energy, at the same choice of temperatures. */
cJSON *analyse_histogram(struct store *store, int64_t id, double temperature, struct error *error);

/* A NULL name stands for the leading energy. */
cJSON *analyse_autocorrelation(struct store *store, int64_t job, const char *name,
                               double window_factor, struct error *error);

/* Loads a job's spec, its observables and its results. The caller releases *job, also after a
 * failure. */
bool job_results_load(struct store *store, int64_t id, double window_factor,
                      struct job_results *job, struct error *error);
void job_results_release(struct job_results *job);

/* The last part of that, for the jobs of a study, which share their lists of observables. It fills
 * the results and the state hash of a job whose spec and `count` observables are set, from the
 * cache if that is as far as `sweeps_done`. A failure leaves results with a count of 0. */
bool job_results_fill(struct store *store, int64_t id, uint64_t sweeps_done, size_t count,
                      double window_factor, struct job_results *job, struct error *error);
