#include "schema/export/format.h"

#include "engine/base/memory.h"
#include "schema/export/collapse_export.h"
#include "schema/export/csv.h"
#include "schema/export/latex.h"
#include "schema/export/plain.h"
#include "schema/export/target_export.h"
#include "schema/json/write.h"

#define JSON "json", "application/json", .print = json_print_pretty
#define CSV "text/csv; charset=utf-8"
#define TEXT "text/plain; charset=utf-8"

static const struct format job_results[] = {
    {JSON},
    {"csv", CSV, .print = csv_job_results, .add_target = csv_add_target},
    {"text", TEXT, .print = plain_job_results, .add_target = plain_add_target},
    {"samples_csv", CSV, .lists_samples = true}};
static const struct format study_results[] = {
    {"json", "application/json", .print_piece = json_study_results},
    {"csv", CSV, .print_piece = csv_study_results, .add_target = csv_add_target},
    {"exponents_csv", CSV, .print_piece = csv_study_exponents, .add_target = csv_add_target},
    {"latex", "text/x-tex; charset=utf-8", .print_piece = latex_study_results,
     .add_target = latex_add_target},
    {"text", TEXT, .print_piece = plain_study_results, .add_target = plain_add_target},
};
static const struct format fits[] = {{JSON}, {"csv", CSV, .print = csv_fits}};
static const struct format autocorrelation[] = {{JSON}, {"csv", CSV, .print = csv_autocorrelation}};
static const struct format histogram[] = {{JSON}, {"csv", CSV, .print = csv_histogram}};
static const struct format curves[] = {{JSON}, {"csv", CSV, .print = csv_curves}};
static const struct format analysis[] = {{JSON}, {"csv", CSV, .print = csv_analysis}};
static const struct format collapse[] = {
    {JSON}, {"csv", CSV, .print = csv_collapse}, {"text", TEXT, .print = plain_collapse}};

const struct formats job_results_formats = {job_results, LENGTH(job_results)};
const struct formats study_results_formats = {study_results, LENGTH(study_results)};
const struct formats fits_formats = {fits, LENGTH(fits)};
const struct formats autocorrelation_formats = {autocorrelation, LENGTH(autocorrelation)};
const struct formats histogram_formats = {histogram, LENGTH(histogram)};
const struct formats curves_formats = {curves, LENGTH(curves)};
const struct formats analysis_formats = {analysis, LENGTH(analysis)};
const struct formats collapse_formats = {collapse, LENGTH(collapse)};
