#include "schema/export/format.h"

#include <string.h>

#include "engine/base/memory.h"
#include "schema/export/collapse_export.h"
#include "schema/export/correlation_export.h"
#include "schema/export/csv.h"
#include "schema/export/latex.h"
#include "schema/export/plain/analyses.h"
#include "schema/export/plain/queue.h"
#include "schema/export/plain/results.h"
#include "schema/export/target_export.h"
#include "schema/json/write.h"

#define JSON "json", "application/json", .print = json_print_pretty
#define CSV "text/csv; charset=utf-8"
#define TEXT "text", TEXT_MEDIA_TYPE, .has_caption = true

static const struct format job_results[] = {
    {JSON},
    {"csv", CSV, .print = csv_job_results, .add_target = csv_add_target},
    {TEXT, .print = plain_job_results},
    {"samples_csv", CSV, .lists_samples = true}};
static const struct format study_results[] = {
    {"json", "application/json", .print_piece = json_study_results},
    {"csv", CSV, .print_piece = csv_study_results, .add_target = csv_add_target},
    {"exponents_csv", CSV, .print_piece = csv_study_exponents, .add_target = csv_add_target},
    {"latex", "text/x-tex; charset=utf-8", .print_piece = latex_study_results,
     .add_target = latex_add_target},
    {TEXT, .print_piece = plain_study_results},
};
static const struct format fits[] = {
    {JSON}, {"csv", CSV, .print = csv_fits}, {TEXT, .print = plain_fits}};
static const struct format autocorrelation[] = {
    {JSON}, {"csv", CSV, .print = csv_autocorrelation}, {TEXT, .print = plain_autocorrelation}};
static const struct format histogram[] = {
    {JSON}, {"csv", CSV, .print = csv_histogram}, {TEXT, .print = plain_histogram}};
static const struct format curves[] = {
    {JSON}, {"csv", CSV, .print = csv_curves}, {TEXT, .print = plain_curves}};
static const struct format analysis[] = {
    {JSON}, {"csv", CSV, .print = csv_analysis}, {TEXT, .print = plain_analysis}};
static const struct format collapse[] = {
    {JSON}, {"csv", CSV, .print = csv_collapse}, {TEXT, .print = plain_collapse}};
static const struct format correlation[] = {
    {JSON}, {"csv", CSV, .print = csv_correlation}, {TEXT, .print = plain_correlation}};
static const struct format resource[] = {{JSON}, {TEXT, .print = plain_resource}};
static const struct format list[] = {{JSON}, {TEXT, .print = plain_list}};
static const struct format history[] = {{JSON}, {TEXT, .print = plain_history}};
static const struct format service[] = {{JSON}, {TEXT, .print = plain_service}};

const struct formats job_results_formats = {job_results, LENGTH(job_results)};
const struct formats study_results_formats = {study_results, LENGTH(study_results)};
const struct formats fits_formats = {fits, LENGTH(fits)};
const struct formats autocorrelation_formats = {autocorrelation, LENGTH(autocorrelation)};
const struct formats histogram_formats = {histogram, LENGTH(histogram)};
const struct formats curves_formats = {curves, LENGTH(curves)};
const struct formats analysis_formats = {analysis, LENGTH(analysis)};
const struct formats collapse_formats = {collapse, LENGTH(collapse)};
const struct formats correlation_formats = {correlation, LENGTH(correlation)};
const struct formats resource_formats = {resource, LENGTH(resource)};
const struct formats list_formats = {list, LENGTH(list)};
const struct formats history_formats = {history, LENGTH(history)};
const struct formats service_formats = {service, LENGTH(service)};

const struct format *formats_text(const struct formats *formats)
{
    const struct format *format = formats->items;
    while (strcmp(format->name, "text") != 0)
        format++;
    return format;
}
