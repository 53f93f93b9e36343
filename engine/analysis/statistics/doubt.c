#include "engine/analysis/statistics/doubt.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

/* Causes come before their effects: a run that is too short may well seem to drift. */
static const struct warning {
    enum warning_code code;
    enum doubt_kind kind;
    const char *name;
} warnings[] = {
    {WARNING_UNCONVERGED_WEIGHTS, DOUBT_GRAVE, "unconverged_weights"},
    {WARNING_METASTABLE, DOUBT_GRAVE, "metastable"},
    {WARNING_NO_DATA, DOUBT_GRAVE, "no_data"},
    {WARNING_NO_CROSSING, DOUBT_GRAVE, "no_crossing"},
    {WARNING_SHORT_RUN, DOUBT_GRAVE, "short_run"},
    {WARNING_SHORT_THERMALIZATION, DOUBT_GRAVE, "short_thermalization"},
    {WARNING_DRIFT, DOUBT_GRAVE, "drift"},
    {WARNING_OUTLIER, DOUBT_GRAVE, "outlier"},
    {WARNING_REPLICAS_DISAGREE, DOUBT_GRAVE, "replicas_disagree"},
    {WARNING_FEW_SAMPLES, DOUBT_GRAVE, "few_samples"},
    {WARNING_FRUSTRATION, DOUBT_REMARK, "frustration"},
    {WARNING_COARSE_SCAN, DOUBT_CHANCE, "coarse_scan"},
    {WARNING_NOT_CRITICAL, DOUBT_GRAVE, "not_critical"},
    {WARNING_CROSSOVER, DOUBT_GRAVE, "crossover"},
    {WARNING_CORRECTIONS_TO_SCALING, DOUBT_CHANCE, "corrections_to_scaling"},
    {WARNING_SHORT_RUN_TAU_EXP, DOUBT_GRAVE, "short_run_tau_exp"},
    {WARNING_POOR_FIT, DOUBT_REMARK, "poor_fit"},
    {WARNING_NO_TAU_EXP, DOUBT_ABSENCE, "no_tau_exp"},
    {WARNING_NO_CORRELATION_LENGTH, DOUBT_ABSENCE, "no_correlation_length"},
    {WARNING_PARTIAL_SERIES, DOUBT_ABSENCE, "partial_series"},
    {WARNING_CONSTANT_SERIES, DOUBT_ABSENCE, "constant_series"},
    {WARNING_UNDEFINED, DOUBT_ABSENCE, "undefined"},
    {WARNING_ANTICORRELATED, DOUBT_ABSENCE, "anticorrelated"},
    {WARNING_NO_FIT, DOUBT_ABSENCE, "no_fit"},
    {WARNING_POOR_OVERLAP, DOUBT_ABSENCE, "poor_overlap"},
    {WARNING_JOB_WARNINGS, DOUBT_REMARK, "job_warnings"},
    {WARNING_TARGET_NOT_MET, DOUBT_REMARK, "target_not_met"},
    {WARNING_ORDERED_PHASE, DOUBT_REMARK, "ordered_phase"},
    {WARNING_SEVERAL_TRANSITIONS, DOUBT_REMARK, "several_transitions"},
    {WARNING_NARROW_LATTICE, DOUBT_REMARK, "narrow_lattice"},
    {WARNING_CORRELATED_SNAPSHOTS, DOUBT_REMARK, "correlated_snapshots"},
    {WARNING_MISSING_SNAPSHOTS, DOUBT_REMARK, "missing_snapshots"},
    {WARNING_DUPLICATE_DATA, DOUBT_REMARK, "duplicate_data"},
    {WARNING_DOUBTFUL_COLUMNS, DOUBT_REMARK, "doubtful_columns"},
    {WARNING_FROZEN_STRETCH, DOUBT_REMARK, "frozen_stretch"},
    {WARNING_TEXT_COLUMN, DOUBT_REMARK, "text_column"},
};
_Static_assert(LENGTH(warnings) == WARNING_CODE_COUNT, "each code needs a row");

static const struct warning *row_of(enum warning_code code)
{
    assert(code < WARNING_CODE_COUNT);
    const struct warning *row = warnings;
    while (row->code != code)
        row++;
    return row;
}

const char *warning_code_name(enum warning_code code)
{
    return row_of(code)->name;
}

static bool same_number(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

void doubt_raise(struct doubts *doubts, struct doubt doubt, const char *format, ...)
{
    if (!doubts)
        return;
    for (size_t i = 0; i < doubts->count; i++)
        if (doubts->items[i].code == doubt.code && same_number(doubts->items[i].about, doubt.about))
            return;
    char message[DOUBT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    doubt.kind = doubt.kind == DOUBT_USUAL ? row_of(doubt.code)->kind : doubt.kind;
    doubt.about = doubt.about ? must(strdup(doubt.about)) : NULL;
    doubt.message = must(strdup(message));
    doubts->items = reallocate(doubts->items, doubts->count + 1, sizeof doubt);
    doubts->items[doubts->count++] = doubt;
}

void doubt_copy(struct doubts *doubts, const struct doubt *doubt)
{
    if (doubt)
        doubt_raise(doubts, *doubt, "%s", doubt->message);
}

const struct doubt *doubt_find(const struct doubts *doubts, enum warning_code code)
{
    for (size_t i = 0; i < doubts->count; i++)
        if (doubts->items[i].code == code)
            return &doubts->items[i];
    return NULL;
}

const char *doubt_message(const struct doubts *doubts, enum warning_code code)
{
    const struct doubt *doubt = doubt_find(doubts, code);
    return doubt ? doubt->message : NULL;
}

bool doubt_concerns(const struct doubt *doubt, const char *number)
{
    return !doubt->about || same_number(doubt->about, number);
}

const struct doubt *doubt_foremost(const struct doubt *a, const struct doubt *b)
{
    return !a || (b && row_of(b->code) < row_of(a->code)) ? b : a;
}

static const struct doubt *foremost_of(const struct doubts *doubts, const char *number,
                                       enum doubt_kind least, enum doubt_kind most)
{
    const struct doubt *found = NULL;
    for (size_t i = 0; i < doubts->count; i++) {
        const struct doubt *each = &doubts->items[i];
        if (each->kind >= least && each->kind <= most && doubt_concerns(each, number))
            found = doubt_foremost(found, each);
    }
    return found;
}

const struct doubt *doubts_gravest(const struct doubts *doubts, const char *number)
{
    return foremost_of(doubts, number, DOUBT_CHANCE, DOUBT_GRAVE);
}

const struct doubt *doubts_absence(const struct doubts *doubts, const char *number)
{
    return foremost_of(doubts, number, DOUBT_ABSENCE, DOUBT_ABSENCE);
}

const struct doubt *doubts_gravest_about(const struct doubts *doubts, const char *number)
{
    const struct doubt *found = NULL;
    for (size_t i = 0; i < doubts->count; i++)
        if (doubt_is_grave(&doubts->items[i]) && same_number(doubts->items[i].about, number))
            found = doubt_foremost(found, &doubts->items[i]);
    return found;
}

static void remove_at(struct doubts *doubts, size_t index)
{
    struct doubt *doubt = &doubts->items[index];
    free((void *)doubt->about);
    free((void *)doubt->message);
    memmove(doubt, doubt + 1, (--doubts->count - index) * sizeof *doubt);
}

void doubts_remove(struct doubts *doubts, enum warning_code code)
{
    for (size_t i = doubts->count; i-- > 0;)
        if (doubts->items[i].code == code)
            remove_at(doubts, i);
}

void doubts_keep_general(struct doubts *doubts)
{
    for (size_t i = doubts->count; i-- > 0;)
        if (doubts->items[i].about)
            remove_at(doubts, i);
}

void doubts_release(struct doubts *doubts)
{
    while (doubts->count > 0)
        remove_at(doubts, doubts->count - 1);
    free(doubts->items);
    doubts->items = NULL;
}
