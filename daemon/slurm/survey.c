#include "daemon/slurm/survey.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/slurm/spool.h"

static struct listing *listings_of(const struct survey *survey, size_t *count)
{
    *count = survey->listings.size / sizeof(struct listing);
    return (void *)survey->listings.bytes;
}

void survey_release(struct survey *survey)
{
    size_t count;
    struct listing *all = listings_of(survey, &count);
    for (size_t i = 0; i < count; i++)
        free(all[i].jobs);
    buffer_release(&survey->listings);
}

/* Returns the index of the batch's listing, which it adds if that is the first batch there. */
static size_t ask_about(struct survey *survey, const struct slurm_site *site, int64_t batch)
{
    struct listing new = {0};
    if (!spool_read_clusters(site->root, batch, new.clusters, sizeof new.clusters))
        snprintf(new.clusters, sizeof new.clusters, "%s", site->client.clusters);
    size_t count;
    const struct listing *all = listings_of(survey, &count);
    for (size_t i = 0; i < count; i++)
        if (strcmp(all[i].clusters, new.clusters) == 0)
            return i;
    new.has_answer = slurm_list(&site->client, new.clusters, &new.jobs, &new.count, &new.silence);
    buffer_append(&survey->listings, &new, sizeof new);
    return count;
}

const struct slurm_job *survey_find(struct survey *survey, const struct slurm_site *site,
                                    const struct placement *placement,
                                    const struct listing **listing)
{
    const bool is_new = placement->batch != survey->batch;
    if (is_new)
        survey->index = ask_about(survey, site, placement->batch);
    survey->batch = placement->batch;
    *listing = listings_of(survey, &(size_t){0}) + survey->index;
    const struct slurm_job *job = slurm_find((*listing)->jobs, (*listing)->count, placement->batch,
                                             placement->position, placement->slurm_id);
    /* If this fails, the longer list stays, which has the cluster too. */
    if (is_new && job && strcmp(job->cluster, (*listing)->clusters) != 0)
        spool_write_clusters(site->root, placement->batch, job->cluster, &(struct error){0});
    return job;
}

const struct error *survey_silence(const struct survey *survey, const char *clusters)
{
    size_t count;
    const struct listing *all = listings_of(survey, &count);
    for (size_t i = 0; i < count; i++)
        if (!all[i].has_answer && strcmp(all[i].clusters, clusters) == 0)
            return &all[i].silence;
    return NULL;
}
