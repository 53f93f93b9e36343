#include "schema/export/format.h"

#include "engine/base/memory.h"
#include "schema/export/csv.h"
#include "schema/export/latex.h"
#include "schema/export/plain.h"
#include "schema/json/write.h"

#define JSON "json", "application/json", json_print_pretty
#define CSV "text/csv; charset=utf-8"
#define TEXT "text/plain; charset=utf-8"

static const struct format job_results[] = {
    {JSON}, {"csv", CSV, csv_job_results}, {"text", TEXT, plain_job_results}};
static const struct format study_results[] = {
    {JSON},
    {"csv", CSV, csv_study_results},
    {"exponents_csv", CSV, csv_study_exponents},
    {"latex", "text/x-tex; charset=utf-8", latex_study_results},
    {"text", TEXT, plain_study_results},
};
static const struct format fits[] = {{JSON}, {"csv", CSV, csv_fits}};
static const struct format correlation[] = {{JSON}, {"csv", CSV, csv_correlation}};
static const struct format analysis[] = {{JSON}, {"csv", CSV, csv_analysis}};

const struct formats job_results_formats = {job_results, LENGTH(job_results)};
const struct formats study_results_formats = {study_results, LENGTH(study_results)};
const struct formats fits_formats = {fits, LENGTH(fits)};
const struct formats correlation_formats = {correlation, LENGTH(correlation)};
const struct formats analysis_formats = {analysis, LENGTH(analysis)};
