/* Doubts: reasons to distrust a number, or for its absence. Users see them as warnings.
 *
 * Each number, or each owner of several such as a job, has a list of them. Decisions go by a
 * doubt's code, its kind and the number that it is about. Its message is for people alone. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* These are stable, and printed in this order. */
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
    WARNING_CROSSOVER,
    WARNING_CODE_COUNT,
};
const char *warning_code_name(enum warning_code code);

enum doubt_kind {
    DOUBT_USUAL,   /* when it is raised: that of its code */
    DOUBT_REMARK,  /* the number stands */
    DOUBT_ABSENCE, /* it says why a number has no value, or no error */
    DOUBT_CHANCE, /* the error may be too small; but chance raises it too, and more data clear it */
    DOUBT_GRAVE,  /* the error may be too small */
};

enum { DOUBT_MESSAGE_SIZE = 512 };

struct doubt {
    enum warning_code code;
    enum doubt_kind kind;
    const char *about; /* the name of one of its owner's numbers, or NULL for them all */
    const char *message;
};

/* It starts as zeros, and owns its texts. It keeps the first doubt of each code about each
 * number. */
struct doubts {
    size_t count;
    struct doubt *items;
};

/* Takes the code, the kind and the number from `doubt`. A long message is cut short. With a NULL
 * list it does nothing. */
void doubt_raise(struct doubts *doubts, struct doubt doubt, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* One of the usual kind, about all numbers or about one. */
#define doubt_add(doubts, code, ...) \
    doubt_raise(doubts, (struct doubt){code, .about = NULL}, __VA_ARGS__)
#define doubt_about(doubts, number, code, ...) \
    doubt_raise(doubts, (struct doubt){code, .about = (number)}, __VA_ARGS__)

/* Adds a copy. A NULL doubt adds nothing. */
void doubt_copy(struct doubts *doubts, const struct doubt *doubt);

/* The first with this code, or its message; NULL if there is none. */
const struct doubt *doubt_find(const struct doubts *doubts, enum warning_code code);
const char *doubt_message(const struct doubts *doubts, enum warning_code code);

/* Whether it is about all numbers, or about this one. A NULL number stands for no single one. */
bool doubt_concerns(const struct doubt *doubt, const char *number);

static inline bool doubt_is_grave(const struct doubt *doubt)
{
    return doubt->kind >= DOUBT_CHANCE;
}

/* Of two doubts, either of which may be NULL, the one that explains the other. */
const struct doubt *doubt_foremost(const struct doubt *a, const struct doubt *b);

/* The foremost of those that concern a number and are grave, or that say why it is absent. NULL if
 * there is none. */
const struct doubt *doubts_gravest(const struct doubts *doubts, const char *number);
const struct doubt *doubts_absence(const struct doubts *doubts, const char *number);

/* The same among the grave ones that are about this number alone. */
const struct doubt *doubts_gravest_about(const struct doubts *doubts, const char *number);

void doubts_remove(struct doubts *doubts, enum warning_code code);

/* Removes those that are about single numbers. */
void doubts_keep_general(struct doubts *doubts);

/* Leaves an empty list. */
void doubts_release(struct doubts *doubts);
