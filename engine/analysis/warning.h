/* Reasons to distrust a number, or for its absence. The codes are stable; the messages are not. */
#pragma once

#include <stddef.h>

enum warning_code {
    WARNING_NO_DATA,
    WARNING_SHORT_RUN,
    WARNING_SHORT_RUN_TAU_EXP,
    WARNING_SHORT_THERMALIZATION,
    WARNING_DRIFT,
    WARNING_OUTLIER,
    WARNING_REPLICAS_DISAGREE,
    WARNING_CONSTANT_SERIES,
    WARNING_ANTICORRELATED,
    WARNING_PARTIAL_SERIES,
    WARNING_UNDEFINED,
    WARNING_NO_TAU_EXP,
    WARNING_POOR_FIT,
    WARNING_NO_FIT,
    WARNING_NO_CROSSING,
    WARNING_FRUSTRATION,
    WARNING_JOB_WARNINGS,
    WARNING_TEXT_COLUMN,
    WARNING_CODE_COUNT,
};
extern const char *const warning_codes[WARNING_CODE_COUNT];

/* At most one warning for each code: the first. An empty message means none. Starts as zeros. */
struct warnings {
    char message[WARNING_CODE_COUNT][400];
};

void warning_add(struct warnings *warnings, enum warning_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
