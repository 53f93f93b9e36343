#include "engine/analysis/warning.h"

#include <stdarg.h>
#include <stdio.h>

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
};

void warning_add(struct warnings *warnings, enum warning_code code, const char *format, ...)
{
    if (warnings->message[code][0])
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warnings->message[code], sizeof warnings->message[code], format, arguments);
    va_end(arguments);
}
