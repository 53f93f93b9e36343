/* What Slurm says in one round. Each batch is looked for on the cluster that the spool records for
 * it, whatever the settings say by now, and each cluster is asked once. So a cluster that is down
 * hides only its own jobs, and they are never taken for lost. */
#pragma once

#include "daemon/slurm/site.h"

/* The outcome of one call of squeue. */
struct listing {
    char clusters[SLURM_CLUSTERS_SIZE];
    bool has_answer;
    struct error silence; /* why it has none */
    size_t count;
    struct slurm_job *jobs;
};

/* Starts as zeros. */
struct survey {
    struct buffer listings;
    int64_t batch; /* that was last looked up */
    size_t index;  /* of its listing */
};

void survey_release(struct survey *survey);

/* Gives a placement's element, or NULL if Slurm does not list it. *listing is where it was looked
 * for, and lasts until the next call. The element lasts as long as the survey. */
const struct slurm_job *survey_find(struct survey *survey, const struct slurm_site *site,
                                    const struct placement *placement,
                                    const struct listing **listing);

/* The failure of squeue on exactly these clusters, or NULL. */
const struct error *survey_silence(const struct survey *survey, const char *clusters);
