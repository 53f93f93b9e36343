#include "engine/analysis/plan/trust.h"

#include "engine/base/memory.h"

/* The step for a run that shows no autocorrelation time yet, and the largest for one that does. */
enum { BLIND_GROWTH = 8, MOST_GROWTH = 32 };

/* A run that is still out of equilibrium after this many autocorrelation times is trapped, and the
 * times that it shows say nothing of how long it would take to escape. */
enum { HOPELESS_TAUS = 2000 };

/* Warnings that the chain has not forgotten its start. */
static const enum warning_code unsettled[] = {WARNING_DRIFT, WARNING_OUTLIER,
                                              WARNING_REPLICAS_DISAGREE};

static const char *warning_of(const struct member *member, enum warning_code code)
{
    return warning_message(&member->results->summary.warnings, code);
}

static const char *unsettled_warning(const struct member *member)
{
    const char *message = NULL;
    for (size_t i = 0; i < LENGTH(unsettled) && !message; i++)
        message = warning_of(member, unsettled[i]);
    return message;
}

static const char *length_warning(const struct member *member, bool needs_decay)
{
    const char *message = warning_of(member, WARNING_SHORT_RUN);
    return !message && needs_decay ? warning_of(member, WARNING_SHORT_RUN_TAU_EXP) : message;
}

const char *trust_doubt(const struct member *member, bool needs_decay)
{
    const char *const doubts[] = {
        member->fault, warning_of(member, WARNING_NO_DATA), length_warning(member, needs_decay),
        warning_of(member, WARNING_SHORT_THERMALIZATION), unsettled_warning(member)};
    for (size_t i = 0; i < LENGTH(doubts) && !member->original; i++)
        if (doubts[i])
            return doubts[i];
    return NULL;
}

double trust_tau(const struct member *member)
{
    const struct results *results = member->results;
    double longest = results->summary.tau_int.estimate.value;
    for (size_t i = 0; i < results->count; i++)
        longest = fmax(longest, results->times[i].tau_int.estimate.value);
    return isnan(longest) ? NAN : fmax(longest / results->summary.time_unit, 0.5);
}

static void lengthen(struct draft *draft, size_t index, const char *warning)
{
    const struct member *member = draft_member(draft, index);
    const struct planned_job *job = &draft->request->jobs[index];
    const double sweeps = job->effort.sweeps;
    double wanted = PLANNED_RUN_TAUS * trust_tau(member);
    if (draft->needs_decay && !warning_of(member, WARNING_SHORT_RUN))
        wanted = 1.2 * TAUS_FOR_TAU_EXP * summary_tau(&member->results->summary);
    wanted /= job->effort.replicas;
    /* If what is known does not explain the warning, some observable has no tau_int yet. */
    wanted = wanted > sweeps ? fmin(wanted, MOST_GROWTH * sweeps) : BLIND_GROWTH * sweeps;
    const bool series_is_full = job->kept_sweeps > 0 && sweeps >= job->kept_sweeps;
    if (series_is_full ||
        !draft_extend(draft, index, wanted, "it is too short for its errors to be trusted"))
        draft_obstruct(draft, "%s", warning);
}

static void resettle(struct draft *draft, size_t index, const char *warning)
{
    const struct effort effort = draft->request->jobs[index].effort;
    const double tau = trust_tau(draft_member(draft, index));
    if (effort.thermalization > HOPELESS_TAUS * tau && effort.thermalization > effort.sweeps / 16) {
        draft_obstruct(draft, "%s. A longer thermalization did not help", warning);
        return;
    }
    draft_restart(draft, index,
                  fmax(fmax(4 * effort.thermalization, effort.sweeps / 8),
                       fmax(PLANNED_THERMALIZATION_TAUS * tau, PILOT_SWEEPS)),
                  "it was not in equilibrium");
}

void trust_repair(struct draft *draft, size_t index)
{
    const struct member *member = draft_member(draft, index);
    const double thermalization = draft->request->jobs[index].effort.thermalization;
    const char *too_short = length_warning(member, draft->needs_decay);
    if (!trust_doubt(member, draft->needs_decay))
        return;
    if (too_short)
        lengthen(draft, index, too_short);
    if (unsettled_warning(member))
        resettle(draft, index, unsettled_warning(member));
    else if (warning_of(member, WARNING_SHORT_THERMALIZATION))
        draft_restart(
            draft, index,
            fmax(PLANNED_THERMALIZATION_TAUS * trust_tau(member), 4 * thermalization + 40),
            "its thermalization was too short for its autocorrelation time");
}

void trust_secure(struct draft *draft, size_t index)
{
    const struct effort now = draft->request->jobs[index].effort;
    const double wanted = PLANNED_THERMALIZATION_TAUS * trust_tau(draft_member(draft, index));
    if (!step_restarts(draft, index) && now.thermalization < 0.35 * wanted &&
        draft->plan->steps[index].effort.sweeps >= 4 * now.sweeps)
        draft_restart(draft, index, wanted,
                      "its thermalization was barely enough for its autocorrelation time");
}
