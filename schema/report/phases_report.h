/* What is known of a job's phases, of its multicanonical walk and of its energy's distribution. */
#pragma once

#include "engine/analysis/job/phases/distribution.h"
#include "engine/analysis/study/transition.h"
#include "schema/report/common.h"

/* The members that progress and results share. Returns the object, named `multicanonical`. */
cJSON *report_walk(cJSON *parent, const struct walk *walk);

/* Adds `coexistence` for a job that has weighed two phases, and `multicanonical` for such a job. */
void report_phases(cJSON *parent, const struct results_summary *summary);

/* Adds `order`, and `coexistence` if there is a limit. Its place is a temperature, or else left
 * out. */
void report_order(cJSON *parent, enum transition_order order, const struct coexistence_limit *limit,
                  bool is_temperature);

/* `summary` is that of the job's results at the histogram's temperature. The caller deletes it. */
cJSON *energy_histogram_json(const struct energy_histogram *histogram,
                             const struct results_summary *summary);
