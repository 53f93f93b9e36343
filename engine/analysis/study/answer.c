#include "engine/analysis/study/answer.h"

#include <stdlib.h>

#include "engine/analysis/study/finder/finder.h"
#include "engine/analysis/study/model_exponents.h"
#include "engine/base/memory.h"

/* Each is NULL until it is asked for. */
struct model_answer {
    struct transition *transition;
    struct limits *limits;
};

void answer_create(struct answer *answer, struct member *members, size_t count)
{
    *answer = (struct answer){0};
    study_create(&answer->study, members, count, &answer->doubts);
    answer->models = allocate(answer->study.group_count, sizeof *answer->models);
}

void answer_release(struct answer *answer)
{
    for (size_t i = 0; i < answer->study.group_count; i++) {
        struct model_answer *model = &answer->models[i];
        if (model->transition)
            transition_release(model->transition);
        if (model->limits)
            limits_release(model->limits);
        free(model->transition);
        free(model->limits);
    }
    free(answer->models);
    comparisons_release(&answer->comparisons);
    free(answer->peaks);
    transitions_release(&answer->transitions);
    curves_release(&answer->curves);
    doubts_release(&answer->doubts);
    study_release(&answer->study);
}

void answer_add_curves(struct answer *answer, const double *couplings, struct line line)
{
    curves_create(&answer->curves, &answer->study, couplings, line, &answer->doubts);
}

static void add_peaks(struct answer *answer, const struct curve *curve, const char *observable)
{
    struct track track;
    struct peak peaks[MAX_PEAKS];
    track_create(&track, curve, observable);
    const size_t count = peaks_find(&track, peaks);
    free(track.values);
    answer->peaks = reallocate(answer->peaks, answer->peak_count + count, sizeof *answer->peaks);
    for (size_t i = 0; i < count; i++)
        answer->peaks[answer->peak_count++] = (struct curve_peak){curve, observable, peaks[i]};
}

void answer_conclude(struct answer *answer)
{
    answer->comparisons = comparisons_of(&answer->study);
    if (!answer->is_scan)
        return;
    const struct curves *curves = &answer->curves;
    transitions_find(curves, &answer->transitions, &answer->doubts);
    for (const struct curve *curve = curves->items; curve < curves->items + curves->count; curve++)
        for (size_t i = 0; i < curve->observable_count; i++)
            if (peaks_at_transitions(&curve->observables[i]))
                add_peaks(answer, curve, curve->observables[i].name);
}

const struct transition *answer_transition(const struct answer *answer, const struct group *group)
{
    struct model_answer *model = &answer->models[group - answer->study.groups];
    if (!model->transition) {
        model->transition = allocate(1, sizeof *model->transition);
        *model->transition = model_transition(group, answer->is_scan      ? MODEL_OF_SCAN
                                                     : answer->has_target ? MODEL_OF_TARGET
                                                                          : MODEL_ALONE);
    }
    return model->transition;
}

const struct limits *answer_limits(const struct answer *answer, const struct group *group)
{
    struct model_answer *model = &answer->models[group - answer->study.groups];
    if (!model->limits && !answer->is_scan && can(group->first->abilities, HAS_SIZE)) {
        model->limits = allocate(1, sizeof *model->limits);
        *model->limits = limits_of(group);
    }
    return model->limits;
}

struct chosen_fit answer_fit(const struct answer *answer, const struct group *group,
                             const char *quantity, struct ansatz ansatz, bool extrapolates)
{
    struct chosen_fit chosen = {
        .fit = size_fit_of(ansatz, group_points(group, quantity), extrapolates)};
    if (!chosen.fit.is_extrapolated)
        return chosen;
    /* Whoever asks for the power at one step of a scan takes that step to be critical. */
    struct transition alone =
        answer->is_scan ? model_transition(group, MODEL_ALONE) : transition_create();
    const struct doubts *doubts =
        &(answer->is_scan ? &alone : answer_transition(answer, group))->exponents.doubts;
    for (size_t i = 0; i < doubts->count; i++)
        doubt_copy(&chosen.of_model, &doubts->items[i]);
    transition_release(&alone);
    return chosen;
}

void chosen_fit_release(struct chosen_fit *chosen)
{
    free(chosen->fit.points.items);
    size_fit_release(&chosen->fit);
    doubts_release(&chosen->of_model);
}
