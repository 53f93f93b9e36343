#include "engine/analysis/plan/couplings.h"

#include "engine/analysis/plan/trust.h"
#include "engine/analysis/study/curves/track.h"

/* Distances are in deviations of the energy; see energy_distance. Jobs stand SPACING apart about a
 * transition, and one that is within CENTRED of it serves about as well as one right there. */
#define SPACING 1.6
#define CENTRED 0.4

/* A transition may lie this many of its errors from its estimate. */
#define REACH 2.5

enum {
    MOST_STEPS_ASIDE = 2, /* a size that would need more waits until the place is better known, */
    PROBING_SIZES = 2,    /* but for this many, the smallest, which narrow it down */
    MOST_JOBS_OF_SIZE = 60,
};

static double coupling_of(const struct draft *draft, size_t index)
{
    const struct step *step = &draft->plan->steps[index];
    return isnan(step->coupling) ? draft->request->jobs[step->member].coupling : step->coupling;
}

static bool has_weighed(const struct curve_job *job)
{
    return job->member->results->summary.phases.are_weighed;
}

static bool weighs_phases(const struct curve *curve)
{
    for (size_t i = 0; i < curve->job_count; i++)
        if (has_weighed(&curve->jobs[i]))
            return true;
    return false;
}

struct coverage couplings_cover(const struct draft *draft, const struct curve *curve,
                                double coupling)
{
    const struct transitions *found = &draft->request->answer->transitions;
    bool needs_both_phases = false;
    for (const struct transition *each = found->items; each < found->items + found->count; each++)
        needs_both_phases |=
            !each->place_data && each->coupling.value == coupling && weighs_phases(curve);
    /* A multicanonical job knows all of its share of the line about equally well. */
    const bool is_weighted = curve->abilities->averaging == OVER_WEIGHTS;
    const double deviation = is_weighted ? 0 : curve_deviation_at(curve, coupling);
    struct coverage cover = {0};
    double least = INFINITY;
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++) {
        const size_t member = draft_index_of(draft, job->member);
        const double apart = fabs(job->coupling - coupling), distance = apart * deviation;
        if (needs_both_phases && !has_weighed(job))
            continue;
        /* Reweighting a Gaussian by this distance keeps that share of the samples, in effect. */
        cover.data += effort_data(draft->request->jobs[member].effort) * exp(-distance * distance);
        if (apart < least) {
            least = apart;
            cover.nearest = member;
            cover.distance = distance;
        }
    }
    if (is_weighted)
        cover.data = effort_data(draft->request->jobs[cover.nearest].effort);
    cover.data = fmax(cover.data, PILOT_SWEEPS);
    return cover;
}

/* For a new job beside the nearest member, with at least this effort_data. */
static struct effort effort_like(const struct draft *draft, struct coverage cover, uint32_t size,
                                 double data)
{
    const struct planned_job *like = &draft->request->jobs[cover.nearest];
    struct effort effort =
        trust_first_effort(draft, cover.nearest, size, cover.distance < SPACING + CENTRED);
    if (grows_by_samples(like))
        effort.replicas = fmax(effort.replicas, data / effort.sweeps);
    else
        effort.sweeps = fmax(effort.sweeps, fmin(data, like->kept_data) / effort.replicas);
    return effort;
}

/* Adds a job like those of the curve, at this size, unless one stands or is planned within
 * `tolerance`. Its coupling is rounded to a tenth of that or finer. Returns whether it did. */
static bool place_at_size(struct draft *draft, const struct curve *curve, uint32_t size,
                          double coupling, double tolerance, double data, const char *reason)
{
    const struct line *line = &draft->request->answer->curves.line;
    if (!(tolerance > 1e-9 * (line->high - line->low)) || curve->job_count == 0 ||
        !can(curve->abilities, HAS_SIZE))
        return false;
    const double scale = pow(10, 1 - floor(log10(tolerance)));
    coupling = fmin(fmax(round(coupling * scale) / scale, line->low), line->high);
    size_t count = 0;
    for (size_t step = 0; step < draft->plan->step_count; step++) {
        if (draft_member(draft, step)->algorithm != curve->algorithm ||
            step_size(draft, step) != size)
            continue;
        const double apart = fabs(coupling_of(draft, step) - coupling);
        if (apart < tolerance)
            return false;
        count += apart < MOST_JOBS_OF_SIZE * tolerance;
    }
    if (count >= MOST_JOBS_OF_SIZE || !isfinite(coupling))
        return false;
    const struct coverage cover = couplings_cover(draft, curve, coupling);
    draft_add(draft, (struct step){cover.nearest, size, coupling,
                                   effort_like(draft, cover, size, data), reason});
    return true;
}

static bool place(struct draft *draft, const struct curve *curve, double coupling, double tolerance,
                  double data, const char *reason)
{
    return place_at_size(draft, curve, curve->system.geometry.size, coupling, tolerance, data,
                         reason);
}

static void close_gaps(struct draft *draft, const struct curve *curve, struct estimate where)
{
    for (size_t i = 1; i < curve->node_count; i++) {
        const struct node *node = &curve->nodes[i];
        if (node->distance > GAP_DISTANCE && node->coupling > where.value - REACH * where.error &&
            node[-1].coupling < where.value + REACH * where.error)
            place(draft, curve, (node[-1].coupling + node->coupling) / 2,
                  (node->coupling - node[-1].coupling) / 4, 0,
                  "the histograms do not meet where the transition may lie");
    }
}

/* The short runs of disorder can be reweighted less far than one long run. */
static double spacing_of(const struct draft *draft, const struct curve *curve, double coupling)
{
    const size_t nearest = couplings_cover(draft, curve, coupling).nearest;
    const double reach = draft_member(draft, nearest)->results->summary.reach;
    return reach > 0 ? SPACING * fmin(reach, 1) : SPACING;
}

static void refine_about(struct draft *draft, const struct transition *transition)
{
    const struct estimate where = transition->coupling;
    const struct curves *curves = &draft->request->answer->curves;
    const size_t first = draft->plan->step_count;
    size_t probing = 0;
    for (const struct curve *curve = curves->items; curve < curves->items + curves->count;
         curve++) {
        probing = curve > curves->items && curve[-1].algorithm == curve->algorithm ? probing : 0;
        const size_t before = draft->plan->step_count;
        const double step =
            spacing_of(draft, curve, where.value) / curve_deviation_at(curve, where.value);
        const double aside = fmax(ceil(REACH * where.error / step), 1);
        if (curve->abilities->averaging == OVER_WEIGHTS) {
            close_gaps(draft, curve, where);
            if (transition->order == ORDER_FIRST && !weighs_phases(curve) &&
                aside <= MOST_STEPS_ASIDE)
                place(draft, curve, where.value, step / 2, 0,
                      "no job of this size has met both phases");
        } else if (aside <= MOST_STEPS_ASIDE) {
            for (int i = -(int)aside; i <= (int)aside; i++)
                place(draft, curve, where.value + i * step, step / 2, 0,
                      "the histograms must overlap about the transition");
            if (draft->plan->step_count == before)
                close_gaps(draft, curve, where);
        } else if (probing++ < PROBING_SIZES) {
            for (int i = -1; i <= 1; i++)
                place(draft, curve, where.value + i * 1.2 * where.error, 0.4 * where.error, 0,
                      "the transition lies somewhere near");
        }
    }
    /* If the smallest sizes can narrow it down no further, the others must stop waiting. */
    const bool is_stalled = draft->plan->step_count == first;
    for (size_t i = 0; is_stalled && i < curves->count; i++)
        close_gaps(draft, &curves->items[i], where);
}

bool couplings_refine(struct draft *draft)
{
    const struct transitions *transitions = &draft->request->answer->transitions;
    const size_t before = draft->plan->step_count;
    for (size_t i = 0; i < transitions->count; i++)
        refine_about(draft, &transitions->items[i]);
    return draft->plan->step_count > before;
}

/* The deviation of the energy grows about as the root of the volume, and between two phases as the
 * volume. */
static void surround(struct draft *draft, const struct curve *largest,
                     const struct transition *transition, uint32_t size, const char *reason)
{
    const double where = transition->coupling.value,
                 volume = pow((double)size / largest->system.geometry.size,
                              largest->system.geometry.lattice->dimensions);
    const double step = spacing_of(draft, largest, where) / curve_deviation_at(largest, where) /
                        (transition->order == ORDER_FIRST ? volume : sqrt(volume));
    const int aside = largest->abilities->averaging != OVER_WEIGHTS;
    for (int i = -aside; i <= aside; i++)
        place_at_size(draft, largest, size, where + i * step, step / 2, 0, reason);
}

void couplings_surround(struct draft *draft, uint32_t size, const char *reason)
{
    const struct answer *answer = draft->request->answer;
    const uint32_t largest = draft_largest_size(draft);
    for (size_t i = 0; i < answer->curves.count; i++) {
        const struct curve *curve = &answer->curves.items[i];
        for (size_t j = 0; curve->system.geometry.size == largest && curve->job_count > 0 &&
                           j < answer->transitions.count;
             j++)
            surround(draft, curve, &answer->transitions.items[j], size, reason);
    }
}

void couplings_search(struct draft *draft)
{
    const struct curves *curves = &draft->request->answer->curves;
    for (const struct curve *curve = curves->items; curve < curves->items + curves->count;
         curve++) {
        const struct curve_job *widest = NULL;
        double most = SPACING;
        for (const struct curve_job *job = curve->jobs + 1; job < curve->jobs + curve->job_count;
             job++) {
            const double distance = energy_distance(&job[-1].member->results->summary.spread,
                                                    &job->member->results->summary.spread);
            widest = distance > most ? job : widest;
            most = fmax(most, distance);
        }
        if (widest)
            place(draft, curve, (widest[-1].coupling + widest->coupling) / 2,
                  (widest->coupling - widest[-1].coupling) / 4, 0,
                  "a transition may hide in this step");
    }
}

bool couplings_clarify(struct draft *draft)
{
    bool grows = false;
    const struct answer *answer = draft->request->answer;
    const struct transitions *found = &answer->transitions;
    for (const struct scan_phase *phase = found->phases; phase < found->phases + found->phase_count;
         phase++) {
        for (size_t i = 0; phase->unclear.count > 0 && i < 2 * answer->curves.count; i++) {
            const struct curve *curve = &answer->curves.items[i / 2];
            if (curve->job_count == 0)
                continue;
            const size_t nearest =
                couplings_cover(draft, curve, i % 2 ? phase->to : phase->from).nearest;
            grows |=
                trust_seek(draft, nearest, true, "it is unclear which fields are ordered here");
        }
    }
    return grows;
}

void couplings_spend(struct draft *draft, const struct curve *curve, double coupling, double data,
                     const char *reason)
{
    const struct coverage cover = couplings_cover(draft, curve, coupling);
    const double own = effort_data(draft->request->jobs[cover.nearest].effort);
    const double tolerance = CENTRED / 2 / curve_deviation_at(curve, coupling),
                 loss = exp(fmin(cover.distance * cover.distance, 1));
    const bool is_worth_a_job = cover.distance > CENTRED && data > own;
    if (!is_worth_a_job || !place(draft, curve, coupling, tolerance, data, reason))
        draft_grow(draft, cover.nearest, own + loss * data, true, reason);
}
