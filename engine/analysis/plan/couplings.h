/* Where along a scan to put jobs. */
#pragma once

#include "engine/analysis/plan/draft.h"

/* Adds jobs about every transition, until the histograms of each size overlap wherever it may lie.
 * Returns whether it added any. */
bool couplings_refine(struct draft *draft);

/* Adds the jobs that a larger size needs about every transition. */
void couplings_surround(struct draft *draft, uint32_t size, const char *reason);

/* For a scan that shows no transition: halves the step of each size across which the energy
 * changes most. */
void couplings_search(struct draft *draft);

/* Lengthens the jobs at both ends of each stretch whose phase is unclear; see trust_seek. Returns
 * whether any has grown. */
bool couplings_clarify(struct draft *draft);

/* What one size knows about one coupling. */
struct coverage {
    size_t nearest;  /* the member */
    double distance; /* of that one, in deviations of the energy */
    double data; /* the effort_data that a job right there would need in order to know as much */
};

struct coverage couplings_cover(const struct draft *draft, const struct curve *curve,
                                double coupling);

/* Adds about this much effort_data at a coupling: to the nearest job, or as a new one. */
void couplings_spend(struct draft *draft, const struct curve *curve, double coupling, double data,
                     const char *reason);
