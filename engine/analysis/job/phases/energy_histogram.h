/* A run's distribution of the energy, as users see it. */
#pragma once

#include "engine/analysis/job/results.h"

struct histogram_point {
    double energy;  /* H for each site, on average in the bin */
    double samples; /* how many the run made there */
    struct estimate probability;
};

struct energy_histogram {
    double temperature;
    double width; /* of a bin, for each site */
    size_t count;
    struct histogram_point *points; /* by rising energy; empty bins are left out */
};

/* At this temperature, or if that is NAN at the run's own. Fails with ERROR_INVALID if the run did
 * not measure its energy. The caller frees out->points, also after a failure. */
bool energy_histogram_of(const struct run *run, double temperature, struct energy_histogram *out,
                         struct error *error);
