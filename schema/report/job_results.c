#include "schema/report/job_results.h"

#include <inttypes.h>
#include <stdio.h>
#include <xxhash.h>

#include "schema/binary/envelope.h"
#include "schema/report/phases_report.h"
#include "schema/report/variational_report.h"

uint64_t state_hash_of(const uint64_t *spin_hashes, size_t count)
{
    struct buffer all = {0};
    for (size_t replica = 0; replica < count; replica++)
        put_u64(&all, spin_hashes[replica]);
    const uint64_t hash = XXH3_64bits(all.bytes, all.size);
    buffer_release(&all);
    return hash;
}

bool job_results_are_final(const struct job_results *job)
{
    return job->results.summary.sweeps == (uint64_t)(job->spec.sweeps * job->spec.replicas);
}

void report_job(cJSON *parent, const struct job_results *job)
{
    const struct results *results = &job->results;
    char digits[17];
    snprintf(digits, sizeof digits, "%016" PRIx64, job->state_hash);
    json_put_bool(parent, "final", job_results_are_final(job) && !job->awaits_target);
    json_put_count(parent, "sweeps", results->summary.sweeps);
    const bool has_samples = can(&job->spec.abilities, HAS_SAMPLES);
    if (has_samples)
        json_put_count(parent, "samples", results->summary.samples);
    json_put_string(parent, "state_hash", digits);

    cJSON *observables = json_put_object(parent, "observables");
    cJSON *derivatives = json_put_object(parent, "derivatives");
    for (size_t i = 0; i < results->count; i++) {
        const struct observable *observable = &job->observables[i];
        cJSON *json =
            json_put_estimate(observable->quantity->is_derivative ? derivatives : observables,
                              observable->name, results->values[i].estimate);
        if (observable->has_series)
            report_tau_int(json, &results->times[i].tau_int);
        if (has_samples && !observable->quantity->is_derivative)
            json_put_estimate(json, "relative_variance", results->relative_variances[i]);
        if (observable->quantity->family == PER_BOND_COUNT)
            json_put_estimate(json, "tau_int_lower_bound", results->times[i].lower_bound);
    }

    cJSON *dynamics = json_put_object(parent, "dynamics");
    const struct observable leading = observable_of("energy", leading_field(&job->spec.system));
    json_put_string(dynamics, "observable", leading.name);
    json_put_number(dynamics, "time_unit", results->summary.time_unit);
    report_tau_int(dynamics, &results->summary.tau_int);
    report_tau_exp(dynamics, &results->summary.tau_exp, false);
    report_variational(dynamics, &results->summary.variational);
    FOR_EACH_RESULT(time, RESULT_TIME)
        if (!json_get(dynamics, time->name))
            json_put_estimate(dynamics, time->name, time->read(&results->summary));
    report_phases(parent, &results->summary);
    report_warnings(parent, &results->summary.doubts);
}

struct member member_of_job(const struct job_results *job)
{
    return (struct member){.system = job->spec.system,
                           .algorithm = job->spec.algorithm,
                           .layout = job->spec.layout,
                           .abilities = &job->spec.abilities,
                           .seed = job->spec.seed,
                           .replicas = job->spec.replicas,
                           .observables = job->observables,
                           .results = &job->results};
}

cJSON *job_results_json(const struct job_results *job, const struct system *system)
{
    cJSON *json = json_object();
    report_system(json_put_object(json, "model"), system);
    json_put_count(json, "sites", system_sites(system));
    json_put_count(json, "bonds", system_bonds(system));
    json_put_count(json, "series_sweeps", job->results.summary.series_sweeps);
    report_job(json, job);
    for (size_t i = 0; i < job->results.count && system != &job->spec.system; i++)
        if (!observable_can_reweight(&job->observables[i], system))
            cJSON_DeleteItemFromObjectCaseSensitive(
                cJSON_GetObjectItemCaseSensitive(json, "observables"), job->observables[i].name);
    cJSON *provenance = json_put_object(json, "provenance");
    json_put_string(provenance, "version", ASHKIND_VERSION);
    json_put_count(provenance, "stream", job->spec.stream);
    seed_put(provenance, job->spec.seed);
    return json;
}

cJSON *rho_curve_json(const char *observable, const struct rho_curve *curve)
{
    cJSON *json = json_object();
    json_put_string(json, "observable", observable);
    json_put_count(json, "series_sweeps", curve->series_sweeps);
    json_put_number(json, "time_unit", curve->time_unit);
    report_rho_lags(json, &curve->lags);
    report_tau_int(json, &curve->tau_int);
    report_tau_exp(json, &curve->tau_exp, true);
    report_warnings(json, &curve->doubts);
    return json;
}
