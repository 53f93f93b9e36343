/* Reasons to distrust a number, or for its absence. The codes are stable; the messages are not. */
#pragma once

#include <stddef.h>
#include <stdint.h>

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
    WARNING_CORRECTIONS_TO_SCALING,
    WARNING_NOT_CRITICAL,
    WARNING_ORDERED_PHASE,
    WARNING_COARSE_SCAN,
    WARNING_SEVERAL_TRANSITIONS,
    WARNING_POOR_OVERLAP,
    WARNING_DUPLICATE_DATA,
    WARNING_DOUBTFUL_COLUMNS,
    WARNING_FROZEN_STRETCH,
    WARNING_NO_CORRELATION_LENGTH,
    WARNING_NARROW_LATTICE,
    WARNING_CORRELATED_SNAPSHOTS,
    WARNING_MISSING_SNAPSHOTS,
    WARNING_METASTABLE,
    WARNING_UNCONVERGED_WEIGHTS,
    WARNING_TARGET_NOT_MET,
    WARNING_FEW_SAMPLES,
    WARNING_CODE_COUNT,
};
extern const char *const warning_codes[WARNING_CODE_COUNT];

enum { WARNING_MESSAGE_SIZE = 512 };

/* At most one warning for each code: the first. Starts as zeros, and may be copied as bytes. */
struct warnings {
    uint16_t start[WARNING_CODE_COUNT]; /* of each message in the text, plus 1; 0 for none */
    uint16_t used;
    char text[4000]; /* about twenty messages; any more would keep only their codes */
};

/* Returns text that lives within `warnings`, or NULL if there is no warning with this code. */
const char *warning_message(const struct warnings *warnings, enum warning_code code);

/* Does nothing if there is already a warning with this code. A long message is cut short. */
void warning_add(struct warnings *warnings, enum warning_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

static inline void warning_remove(struct warnings *warnings, enum warning_code code)
{
    warnings->start[code] = 0;
}
