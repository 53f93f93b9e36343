/* The parts that several documents share. Each adds members to a JSON object. */
#pragma once

#include "engine/analysis/statistics/doubt.h"
#include "engine/analysis/statistics/series/rho_lags.h"
#include "engine/model/system.h"
#include "schema/json/read.h"
#include "schema/json/write.h"

/* Appends to a list of warnings. Unless `key` is NULL, each gains that member, with `value`. */
void report_more_warnings(cJSON *list, const struct doubts *doubts, const char *key,
                          const char *value);

/* Returns the list. */
cJSON *report_warnings(cJSON *parent, const struct doubts *doubts);

void report_tau_int(cJSON *parent, const struct tau_int *tau);

/* tau_exp, with its whole scan if asked, and tau_int_over_tau_exp. */
void report_tau_exp(cJSON *parent, const struct tau_exp *tau, bool with_scan);

/* rho, rho_error and rho_fitted. */
void report_rho_lags(cJSON *parent, const struct rho_lags *lags);

/* The couplings, and what is known exactly. */
void report_system(cJSON *parent, const struct system *system);

/* Adds `size`, which is null on a graph. */
void report_size(cJSON *parent, const struct system *system);
