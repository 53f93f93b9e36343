#include "schema/report/study_results.h"

#include <inttypes.h>
#include <string.h>

#include "engine/base/memory.h"
#include "schema/report/comparison.h"
#include "schema/report/scaling.h"
#include "schema/report/scan_report.h"

static void report_row(cJSON *rows, const struct study_member *member)
{
    static const char *const copied[] = {"final",       "sweeps",   "state_hash",
                                         "observables", "dynamics", "warnings"};
    cJSON *row = json_put_object(rows, NULL);
    json_put_number(row, "size",
                    member->spec.system.lattice ? (double)member->spec.system.size : NAN);
    json_put_number(row, "job", (double)member->id);
    for (size_t i = 0; i < LENGTH(copied); i++)
        json_put_copy(row, copied[i], json_get(member->results, copied[i]));
}

static void report_model(cJSON *models, const struct study_group *group, bool with_limits)
{
    cJSON *json = json_put_object(models, NULL), *warnings = json_array();
    report_group(json, group);
    report_system(json_put_object(json, "description"), &group->spec->system);
    report_exponents(json, group, warnings);
    cJSON *rows = json_put_array(json, "table");
    for (size_t i = 0; i < group->count; i++)
        if (group->members[i]->results)
            report_row(rows, group->members[i]);
    if (with_limits && group->spec->system.lattice)
        report_limits(json, group);
    json_put(json, "warnings", warnings);
}

/* The first warning of a job that casts doubt on more than its tau_exp. */
static const char *doubt_about(const struct study_member *member)
{
    static const enum warning_code grave[] = {
        WARNING_NO_DATA, WARNING_SHORT_RUN, WARNING_SHORT_THERMALIZATION,
        WARNING_DRIFT,   WARNING_OUTLIER,   WARNING_REPLICAS_DISAGREE,
    };
    const cJSON *warnings = json_get(member->results, "warnings"), *warning;
    cJSON_ArrayForEach(warning, warnings)
        for (size_t i = 0; i < LENGTH(grave); i++)
            if (strcmp(json_get_string(warning, "code"), warning_codes[grave[i]]) == 0)
                return json_get_string(warning, "message");
    return member->results ? NULL : member->fault.message;
}

static void warn_of_members(const struct study_member *members, size_t count,
                            struct warnings *warnings)
{
    size_t doubtful = 0;
    const struct study_member *last = NULL;
    for (const struct study_member *member = members; member < members + count; member++) {
        doubtful += doubt_about(member) != NULL;
        last = doubt_about(member) ? member : last;
    }
    if (last)
        warning_add(warnings, WARNING_JOB_WARNINGS,
                    "%zu of the %zu jobs have warnings that carry over to the fits; job %" PRId64
                    ": %.250s",
                    doubtful, count, last->id, doubt_about(last));
}

cJSON *study_results_json(const cJSON *spec, const struct study_member *members, size_t count)
{
    struct scan_spec scan;
    struct error absent;
    const bool is_scan = scan_spec_read(json_get(spec, "scan"), &scan, &absent);
    bool final = true;
    for (size_t i = 0; i < count; i++)
        final &= cJSON_IsTrue(json_get(members[i].results, "final"));

    cJSON *json = json_object();
    json_put_bool(json, "final", final);
    struct study_table table;
    struct warnings warnings = {0};
    study_table_build(members, count, &table);
    if (is_scan)
        report_scan(json, &scan, &table, &warnings);
    cJSON *models = json_put_array(json, "models");
    for (size_t i = 0; i < table.count; i++)
        report_model(models, &table.groups[i], !is_scan);
    report_comparison(json, &table);
    study_table_release(&table);

    warn_of_members(members, count, &warnings);
    report_warnings(json, &warnings);
    cJSON *provenance = json_put_object(json, "provenance");
    json_put_string(provenance, "version", ASHKIND_VERSION);
    json_put_count(provenance, "stream", STREAM_VERSION);
    json_put_copy(provenance, "seed", json_get(spec, "seed"));
    return json;
}

static bool has_quantity(const struct study_group *group, const char *quantity)
{
    struct estimate estimate;
    for (size_t i = 0; i < group->count; i++)
        if (member_estimate(group->members[i], quantity, &estimate))
            return true;
    return false;
}

cJSON *study_fits_json(const struct study_member *members, size_t count, const char *quantity,
                       const struct ansatz *ansatz, size_t selected, struct error *error)
{
    struct study_table table;
    study_table_build(members, count, &table);
    cJSON *models = json_array(), *json = NULL;
    for (size_t i = 0; i < table.count; i++) {
        if (!has_quantity(&table.groups[i], quantity))
            continue;
        cJSON *fits = json_put_object(models, NULL);
        report_group(fits, &table.groups[i]);
        report_group_fits(fits, &table.groups[i], quantity, ansatz);
        if (i == selected || (selected == SIZE_MAX && !json))
            json = must(cJSON_Duplicate(fits, true));
    }
    if (json)
        json_put_copy(json, "models", models);
    else if (selected != SIZE_MAX && selected >= table.count)
        error_set(error, ERROR_INVALID, "model", "must be an index from 0 to %zu", table.count - 1);
    else
        error_set(error, ERROR_INVALID, "observable",
                  "is not measured here; allowed: a name in the jobs' observables, tau_int.<name>, "
                  "xi_over_l_<field>, tau_int, tau_exp, tau_int_over_tau_exp");
    cJSON_Delete(models);
    study_table_release(&table);
    return json;
}
