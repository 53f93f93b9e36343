/* Forecasts how long jobs and studies will take, from the speed that they have shown and from the
 * others in the queue. */
#pragma once

#include "daemon/service.h"
#include "daemon/store/catalogue.h"

/* The queue at one moment, for any number of forecasts on one thread. It starts with only the
 * service set, reads the queue when that is first needed, and must then be released. */
struct forecast {
    const struct service *service;
    size_t count;
    struct demand *demands; /* by falling priority, then rising time */
    double *totals;         /* totals[i] is the time of the first i; NULL until the queue is read */
};

void forecast_release(struct forecast *forecast);

/* Seconds until the end. 0 for what is done, and NAN for what is not in the queue or has shown no
 * speed yet, or has a target that has no forecast yet, or is blocked on Slurm. */
double forecast_job(struct forecast *forecast, const struct job_record *job);
double forecast_study(struct forecast *forecast, const struct study_record *study);

/* The same for the sweeps that are asked for now, without the later rounds of a target. */
double forecast_sweeps(struct forecast *forecast, const struct job_record *job);
double forecast_study_sweeps(struct forecast *forecast, const struct study_record *study);
