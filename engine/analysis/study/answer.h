/* All that a study says. The printers and the planner read this, and fit nothing themselves.
 *
 * It is made in up to three stages, as far as a request needs it: answer_create sorts the jobs, a
 * scan then gets its curves, and answer_conclude finds what follows from them. What concerns one
 * model is made when it is first asked for, since a scan may have a thousand. So an answer is for
 * one thread at a time. */
#pragma once

#include "engine/analysis/study/comparison.h"
#include "engine/analysis/study/curves/peaks.h"
#include "engine/analysis/study/limits.h"
#include "engine/analysis/study/transition.h"

/* A maximum of one of the curves that mark a transition. */
struct curve_peak {
    const struct curve *curve;
    const char *observable;
    struct peak peak;
};

struct answer {
    struct study study;
    struct doubts doubts; /* a grave one concerns all of a scan's transitions */
    bool has_target;
    bool is_scan; /* the caller sets these two before it asks for anything */

    struct curves curves;

    struct transitions transitions;
    size_t peak_count;
    struct curve_peak *peaks;
    struct comparisons comparisons;

    struct model_answer *models; /* one for each group; see below */
};

/* Borrows the members. A single job is a study of one. */
void answer_create(struct answer *answer, struct member *members, size_t count);
void answer_release(struct answer *answer);

/* Sorts a scan's members, each with its place in `couplings`, into curves. The caller then fills
 * each with curve_reweight, or from a cache. */
void answer_add_curves(struct answer *answer, const double *couplings, struct line line);

void answer_conclude(struct answer *answer);

/* These live as long as the answer. The limits are NULL for a scan, and for a job without a size.
 */
const struct transition *answer_transition(const struct answer *answer, const struct group *group);
const struct limits *answer_limits(const struct answer *answer, const struct group *group);

/* A fit of the user's own choice. It owns its points. */
struct chosen_fit {
    struct size_fit fit;
    struct doubts
        of_model; /* an extrapolation is no more to be trusted than the model's exponents */
};
struct chosen_fit answer_fit(const struct answer *answer, const struct group *group,
                             const char *quantity, struct ansatz ansatz, bool extrapolates);
void chosen_fit_release(struct chosen_fit *chosen);
