#include "engine/analysis/plan/wording.h"
#include "engine/analysis/plan/sizes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A round with more steps of one kind than this counts the rest. */
enum { MOST_LISTED = 8 };

__attribute__((format(printf, 2, 3))) static void say(struct plan *plan, const char *format, ...)
{
    const size_t used = strlen(plan->message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(plan->message + used, sizeof plan->message - used, format, arguments);
    va_end(arguments);
}

static void say_standing(const struct draft *draft)
{
    const struct estimate estimate = draft->plan->estimate;
    const int decimals = (int)fmin(fmax(1 - floor(log10(estimate.error)), 0), 15);
    if (estimate.error > 0)
        say(draft->plan, "%s is %.*f +- %.*f", draft->request->of, decimals, estimate.value,
            decimals, estimate.error);
    else
        say(draft->plan, "%s has no error", draft->request->of);
}

enum step_kind { STEP_NONE, STEP_EXTEND, STEP_RESTART, STEP_ADD, STEP_KINDS };

static enum step_kind kind_of(const struct draft *draft, size_t step)
{
    if (step >= draft_member_count(draft))
        return STEP_ADD;
    if (step_restarts(draft, step))
        return STEP_RESTART;
    return draft->plan->steps[step].reason ? STEP_EXTEND : STEP_NONE;
}

enum { LENGTH_SIZE = 64 };

static void word_length(struct effort effort, bool has_samples, char out[LENGTH_SIZE])
{
    if (has_samples)
        snprintf(out, LENGTH_SIZE, "%.0f samples of %.0f sweeps", effort.replicas, effort.sweeps);
    else if (effort.replicas > 1)
        snprintf(out, LENGTH_SIZE, "%.0f replicas of %.0f sweeps", effort.replicas, effort.sweeps);
    else
        snprintf(out, LENGTH_SIZE, "%.0f sweeps", effort.sweeps);
}

static void say_job(const struct draft *draft, size_t index)
{
    const struct step *step = &draft->plan->steps[index];
    const struct answer *answer = draft->request->answer;
    if (!can(draft_member(draft, index)->abilities, HAS_SIZE))
        say(draft->plan, "a graph");
    else
        say(draft->plan, "L = %u", step_size(draft, index));
    if (answer->is_scan)
        say(draft->plan, " at %s = %.8g", answer->curves.line.coupling,
            isnan(step->coupling) ? draft->request->jobs[step->member].coupling : step->coupling);
    char length[LENGTH_SIZE];
    word_length(step->effort, grows_by_samples(&draft->request->jobs[step->member]), length);
    say(draft->plan, " (%s)", length);
}

static void say_steps(const struct draft *draft, enum step_kind kind)
{
    static const char *const verbs[STEP_KINDS] = {
        [STEP_EXTEND] = "It extends",
        [STEP_RESTART] = "With a longer thermalization, it restarts",
        [STEP_ADD] = "It adds",
    };
    const size_t most = draft->request->answer->is_scan ? MOST_LISTED / 2 : MOST_LISTED;
    size_t count = 0;
    for (size_t step = 0; step < draft->plan->step_count; step++) {
        if (kind_of(draft, step) != kind || count++ >= most)
            continue;
        if (count == 1)
            say(draft->plan, " %s ", verbs[kind]);
        else
            say(draft->plan, ", ");
        say_job(draft, step);
    }
    if (count > most)
        say(draft->plan, " and %zu more", count - most);
    if (count > 0)
        say(draft->plan, ".");
}

static void say_round(const struct draft *draft, const struct standing *standing)
{
    struct plan *plan = draft->plan;
    say(plan, "%s, and the target is %g. ",
        standing->doubt && plan->estimate.error > 0 ? ", which cannot be trusted yet" : "",
        draft->request->wanted_error);
    if (plan->step_count == 1) {
        char text[STEP_MESSAGE_SIZE];
        word_step(plan->steps, draft->request->jobs, text, sizeof text);
        say(plan, "%s", text);
        return;
    }
    say(plan, plan->is_cut ? "The next round is as long as the budget allows."
                           : "Another round follows.");
    if (draft->new_size > 0 && draft->unpaid_cost == 0)
        say(plan, " Sizes now go up to L = %u, because %s.", draft->new_size, draft->size_reason);
    for (enum step_kind kind = STEP_EXTEND; kind < STEP_KINDS; kind++)
        say_steps(draft, kind);
}

/* As a ratio in the fixed model of the cost, so that a repeat says the same. */
static void say_shortfall(const struct draft *draft)
{
    const double so_far = draft_cost_so_far(draft);
    say(draft->plan, "takes about %g times the CPU time so far",
        round_up_count(10 * (so_far + draft->plan->later_cost) / so_far) / 10);
}

static void say_failure(const struct draft *draft, const struct standing *standing)
{
    struct plan *plan = draft->plan;
    const bool is_small = plan->estimate.error <= draft->request->wanted_error;
    const char *cause = draft->obstacle[0] ? draft->obstacle
                        : standing->doubt  ? standing->doubt
                                           : "";
    say(plan,
        is_small ? ", which is within the target of %g but cannot be trusted"
                 : ", and the target of %g is not met",
        draft->request->wanted_error);
    if (!plan->is_cut) {
        say(plan, ": %s", *cause ? cause : "no job that it rests on can be extended");
        uint32_t ahead[MAX_SIZES_AHEAD];
        if (sizes_are_open(draft) && !draft->obstacle[0] && sizes_ahead(draft, ahead) == 0)
            say(plan, ". But sizes end at L = %u, %s", draft->request->max_size,
                draft->request->size_limit);
        return;
    }
    say(plan, ": the budget has run out. ");
    if (draft->obstacle[0]) {
        say(plan, "More would not be enough, since %s", cause);
    } else if (draft->is_open_ended) {
        if (draft->unpaid_cost > 0)
            say(plan, "To go on to L = %u ", draft->new_size);
        else
            say(plan, "To finish one more round ");
        say_shortfall(draft);
        say(plan, ", and more may have to follow; raise max_cpu_seconds%s%s",
            *cause ? ". So far, " : "", cause);
    } else if (isfinite(plan->later_cost) && !is_small) {
        say(plan, "It ");
        say_shortfall(draft);
        say(plan, "; raise max_cpu_seconds");
    } else {
        say(plan, "Raise max_cpu_seconds%s%s",
            *cause                  ? ". So far, "
            : sizes_are_open(draft) ? ""
                                    : ", or add a larger size",
            cause);
    }
}

void word_plan(const struct draft *draft, const struct standing *standing)
{
    say_standing(draft);
    if (draft->plan->outcome == OUTCOME_OPEN)
        say_round(draft, standing);
    else if (draft->plan->outcome == OUTCOME_MET)
        say(draft->plan, ", which meets the target of %g.", draft->request->wanted_error);
    else
        say_failure(draft, standing);
}

void word_step(const struct step *step, const struct planned_job *job, char *out, size_t capacity)
{
    char length[LENGTH_SIZE];
    word_length(step->effort, grows_by_samples(job), length);
    if (step->size > 0)
        snprintf(out, capacity, "The job is added with %s, because %s.", length, step->reason);
    else if (step->effort.thermalization != job->effort.thermalization)
        snprintf(out, capacity,
                 "The job starts again, with %s after a thermalization of %.0f, because %s.",
                 length, step->effort.thermalization, step->reason);
    else
        snprintf(out, capacity, "The job is extended to %s, because %s.", length, step->reason);
}
