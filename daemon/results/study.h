/* A study's analysis, from what is stored. It runs on the caller's thread and on the cores of idle
 * workers, and holds no lock while it computes. */
#pragma once

#include "daemon/store/store.h"
#include "schema/report/analysed_study.h"

/* Each level includes those before it. Only a scan has curves. */
enum study_depth { STUDY_JOBS, STUDY_CURVES, STUDY_ANSWER };

/* A job with damaged measurements stays in without results, and becomes a warning. With the default
 * window, a finished size's reweighted curve is cached. */
struct analysed_study *analyse_study(struct store *store, int64_t id, double window_factor,
                                     enum study_depth depth, struct error *error);
void analysed_study_destroy(struct analysed_study *study); /* NULL is fine */
