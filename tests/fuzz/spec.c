/* Any text is refused, or gives a spec that reads back as itself and, if it is small, runs. */
#include <stdlib.h>
#include <string.h>

#include "daemon/slice.h"
#include "schema/json/parse.h"
#include "schema/json/write.h"
#include "schema/spec/study_spec.h"
#include "tests/fuzz/fuzz.h"

static void exercise(struct job_spec *job)
{
    struct error error;
    struct job_spec again;
    char *text = json_into_text(job_spec_json(job));
    if (!job_spec_read_stored(text, job->graph_text, &again, &error))
        abort();
    char *text_again = json_into_text(job_spec_json(&again));
    if (strcmp(text, text_again) != 0 || !model_spec_equal(&job->model, &again.model))
        abort();
    free(text);
    free(text_again);
    job_spec_release(&again);

    static const atomic_bool stop = true;
    struct slice slice;
    job->sweeps = 2;
    job->thermalization = (int64_t)job->algorithm->min_thermalization;
    if (system_sites(&job->system) > 64)
        return;
    if (!slice_run(&(struct slice_setup){job, 0, isa_fastest(), 1, 0, &stop},
                   &(struct checkpoint){0}, &slice, &error))
        abort();
    slice_release(&slice);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct job_spec job;
    struct study_spec study, again;
    cJSON *json = json_parse((const char *)data, size, &error);
    if (json && job_spec_read(json, 1, &job, &error)) {
        exercise(&job);
        job_spec_release(&job);
    }
    if (json && study_spec_read(json, (struct spec_rules){.seed = 1}, &study, &error)) {
        if (!study_spec_read(study.json, (struct spec_rules){.seed = 2, .stored = true}, &again,
                             &error) ||
            again.job_count != study.job_count ||
            again.jobs[again.job_count - 1].seed != study.jobs[study.job_count - 1].seed)
            abort();
        exercise(study.jobs);
        study_spec_release(&again);
        study_spec_release(&study);
    }
    cJSON_Delete(json);
    return 0;
}
