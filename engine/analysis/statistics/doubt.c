#include "engine/analysis/statistics/doubt.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "engine/base/memory.h"

const char *const warning_codes[WARNING_CODE_COUNT] = {
    [WARNING_NO_DATA] = "no_data",
    [WARNING_SHORT_RUN] = "short_run",
    [WARNING_SHORT_RUN_TAU_EXP] = "short_run_tau_exp",
    [WARNING_SHORT_THERMALIZATION] = "short_thermalization",
    [WARNING_DRIFT] = "drift",
    [WARNING_OUTLIER] = "outlier",
    [WARNING_REPLICAS_DISAGREE] = "replicas_disagree",
    [WARNING_CONSTANT_SERIES] = "constant_series",
    [WARNING_ANTICORRELATED] = "anticorrelated",
    [WARNING_PARTIAL_SERIES] = "partial_series",
    [WARNING_UNDEFINED] = "undefined",
    [WARNING_NO_TAU_EXP] = "no_tau_exp",
    [WARNING_POOR_FIT] = "poor_fit",
    [WARNING_NO_FIT] = "no_fit",
    [WARNING_NO_CROSSING] = "no_crossing",
    [WARNING_FRUSTRATION] = "frustration",
    [WARNING_JOB_WARNINGS] = "job_warnings",
    [WARNING_TEXT_COLUMN] = "text_column",
    [WARNING_CORRECTIONS_TO_SCALING] = "corrections_to_scaling",
    [WARNING_NOT_CRITICAL] = "not_critical",
    [WARNING_ORDERED_PHASE] = "ordered_phase",
    [WARNING_COARSE_SCAN] = "coarse_scan",
    [WARNING_SEVERAL_TRANSITIONS] = "several_transitions",
    [WARNING_POOR_OVERLAP] = "poor_overlap",
    [WARNING_DUPLICATE_DATA] = "duplicate_data",
    [WARNING_DOUBTFUL_COLUMNS] = "doubtful_columns",
    [WARNING_FROZEN_STRETCH] = "frozen_stretch",
    [WARNING_NO_CORRELATION_LENGTH] = "no_correlation_length",
    [WARNING_NARROW_LATTICE] = "narrow_lattice",
    [WARNING_CORRELATED_SNAPSHOTS] = "correlated_snapshots",
    [WARNING_MISSING_SNAPSHOTS] = "missing_snapshots",
    [WARNING_METASTABLE] = "metastable",
    [WARNING_UNCONVERGED_WEIGHTS] = "unconverged_weights",
    [WARNING_TARGET_NOT_MET] = "target_not_met",
    [WARNING_FEW_SAMPLES] = "few_samples",
};

const char *warning_message(const struct warnings *warnings, enum warning_code code)
{
    return warnings->start[code] ? warnings->text + warnings->start[code] - 1 : NULL;
}

void warning_add(struct warnings *warnings, enum warning_code code, const char *format, ...)
{
    assert(code < WARNING_CODE_COUNT && warnings->used < sizeof warnings->text);
    if (warnings->start[code])
        return;
    char *message = warnings->text + warnings->used;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, MIN(sizeof warnings->text - warnings->used, WARNING_MESSAGE_SIZE), format,
              arguments);
    va_end(arguments);
    warnings->start[code] = (uint16_t)(warnings->used + 1);
    warnings->used = (uint16_t)MIN(warnings->used + strlen(message) + 1, sizeof warnings->text - 1);
}
