#include "engine/analysis/job/phases/energy_histogram.h"

#include <stdlib.h>

#include "engine/base/memory.h"

/* Between half as many bins and this many. A short run has fewer, lest they show only noise. */
enum { MOST_BINS = 256, FEWEST_BINS = 64 };

bool energy_histogram_of(const struct run *run, double temperature, struct energy_histogram *out,
                         struct error *error)
{
    *out = (struct energy_histogram){
        isnan(temperature) ? run->system->scale.temperature : temperature, .width = NAN};
    if (!energies_are_measured(run->system, run->layout))
        return FAIL(error, ERROR_INVALID, "this job has no histogram: " ENERGY_NOT_MEASURED);
    const double bins =
        fmin(fmax(sqrt((double)series_length(&run->series)), FEWEST_BINS), MOST_BINS);
    struct distribution distribution;
    const bool ok = distribution_of(run, (size_t)bins, &distribution, error);
    const double sites = (double)system_sites(run->system);
    struct estimate *probabilities = allocate(distribution.count, sizeof *probabilities);
    distribution_probabilities(&distribution, 1 / out->temperature, probabilities);
    out->width = distribution.width / sites;
    out->count = distribution.count;
    out->points = allocate(out->count, sizeof *out->points);
    for (size_t i = 0; i < out->count; i++)
        out->points[i] = (struct histogram_point){bin_energy(&distribution.bins[i]) / sites,
                                                  distribution.bins[i].count, probabilities[i]};
    free(probabilities);
    free(distribution.bins);
    return ok;
}
