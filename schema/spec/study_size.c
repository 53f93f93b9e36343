#include "schema/spec/study_size.h"

void study_size_add(struct study_size *size, size_t chains, bool are_samples)
{
    size->jobs++;
    size->replicas += are_samples ? 1 : chains;
    size->samples += are_samples ? chains : 0;
}

bool study_size_check(struct study_size size, struct error *error)
{
    return (size.jobs <= MAX_STUDY_JOBS && size.replicas <= MAX_STUDY_REPLICAS &&
            size.samples <= MAX_STUDY_SAMPLES) ||
           FAIL(error, ERROR_INVALID,
                "it takes %zu jobs, %zu replicas and %zu samples, and a study may have %d, %d and "
                "%d",
                size.jobs, size.replicas, size.samples, MAX_STUDY_JOBS, MAX_STUDY_REPLICAS,
                MAX_STUDY_SAMPLES);
}
