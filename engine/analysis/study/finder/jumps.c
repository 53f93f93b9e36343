#include "engine/analysis/study/finder/jumps.h"

#include <stdlib.h>

#include "engine/analysis/study/curves/track.h"
#include "engine/base/memory.h"
#include "engine/base/root.h"
#include "engine/model/first_order.h"

/* Signs of a jump belong to one transition if their couplings differ by less than this share. */
#define SAME_JUMP 0.1

struct jump_search {
    const struct curves *curves;
    const struct curve *smallest, *largest;
    bool is_known; /* the whole line is of one model, which is known to have just such
                    * a transition */
};

static struct vector theta_at(const struct jump_search *search, double coupling)
{
    return line_theta_at(&search->curves->line, &search->largest->system, coupling);
}

static double length_of(struct vector vector)
{
    return sqrt(vector_dot(vector, vector));
}

static bool are_close(const struct jump_search *search, double a, double b)
{
    const struct vector theta = theta_at(search, a);
    return search->is_known ||
           length_of(vector_add(theta, -1, theta_at(search, b))) < SAME_JUMP * length_of(theta);
}

/* The phases coexist where theta . jump has the wanted value. */
struct balance {
    const struct jump_search *search;
    struct vector jump;
    double wanted;
    bool starts_ordered;
};

static bool is_ordered_at(const struct balance *balance, double coupling)
{
    return vector_dot(theta_at(balance->search, coupling), balance->jump) > balance->wanted;
}

static bool is_on_first_side(const void *context, double coupling)
{
    const struct balance *balance = context;
    return is_ordered_at(balance, coupling) == balance->starts_ordered;
}

/* A job finds the transition along its own temperature. To first order, the phases keep their
 * balance wherever theta . jump is the same (Clausius and Clapeyron). The place has no value if the
 * line does not get there. */
static struct coexistence_run run_on_line(const struct jump_search *search,
                                          const struct curve_job *job)
{
    struct coexistence_run run = coexistence_run_of(job->member);
    const struct results_summary *summary = &job->member->results->summary;
    if (!summary->phases.are_weighed)
        return (struct coexistence_run){job->member, {job->coupling, NAN}, NAN, 0};
    const struct vector jump = summary->phases.coexistence.jump;
    const double ratio = job->member->system.scale.temperature / run.place.value;
    const double wanted = ratio * vector_dot(summary->spread.theta, jump);
    const struct line *line = &search->curves->line;
    struct balance balance = {search, jump, .wanted = wanted};
    balance.starts_ordered = is_ordered_at(&balance, line->low);
    if (is_on_first_side(&balance, line->high))
        return (struct coexistence_run){job->member, NO_ESTIMATE, NAN, 0};
    const double place = root_find(line->low, line->high, is_on_first_side, &balance);
    const struct vector step = line_direction_at(line, &search->largest->system, place);
    const double unit = 1 / fabs(vector_dot(step, jump));
    /* Where the line is not that of the temperature, the phase boundary bends in between. */
    const double cosine = vector_dot(step, summary->spread.theta) / length_of(step) /
                          length_of(summary->spread.theta);
    const double bend =
        fabs((place - job->coupling) * (ratio - 1)) * sqrt(fmax(1 - cosine * cosine, 0));
    const double error = hypot(run.place.error / run.place_unit * unit, bend);
    return (struct coexistence_run){job->member, {place, error}, unit, pow(bend / error, 2)};
}

static int by_size(const void *left, const void *right)
{
    const struct member *a = ((const struct coexistence_run *)left)->member,
                        *b = ((const struct coexistence_run *)right)->member;
    const int order = (int)a->system.geometry.size - (int)b->system.geometry.size;
    return order ? order : (a > b) - (a < b);
}

/* The jobs that have met two phases, by rising size. The caller frees them. */
static struct coexistence_run *list_runs(const struct jump_search *search, size_t *count)
{
    struct coexistence_run *list = allocate(0, sizeof *list);
    *count = 0;
    const struct curves *curves = search->curves;
    for (const struct curve *curve = curves->items; curve < curves->items + curves->count;
         curve++) {
        for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count;
             job++) {
            if (!job->member->results->summary.phases.has_two)
                continue;
            list = reallocate(list, *count + 1, sizeof *list);
            list[*count] = run_on_line(search, job);
            if (!isnan(list[*count].place.value))
                ++*count;
        }
    }
    qsort(list, *count, sizeof *list, by_size);
    return list;
}

static bool is_among(enum field field, field_set fields)
{
    return field < FIELD_OMEGA ? fields >> field & 1 : fields & 1;
}

/* A job that has met two phases without weighing them may stand far from their transition. That is
 * the nearest at which its fields order: by a job that has weighed them, or else by the cumulants.
 */
static double guess_place(const struct coexistence_run *run, const struct coexistence_run *runs,
                          size_t count, const struct transitions *found)
{
    const field_set fields = run->member->results->summary.phases.ordering;
    const double own = run->place.value;
    double nearest = INFINITY;
    for (const struct coexistence_run *each = runs; each < runs + count; each++)
        if (each->place.error > 0 && each->member->results->summary.phases.ordering & fields &&
            fabs(each->place.value - own) < fabs(nearest - own))
            nearest = each->place.value;
    const bool is_weighed = isfinite(nearest);
    for (const struct transition *each = found->items; each < found->items + found->count; each++)
        if (!is_weighed && is_among(each->order_parameter.field, fields) &&
            fabs(each->coupling.value - own) < fabs(nearest - own))
            nearest = each->coupling.value;
    return isfinite(nearest) ? nearest : own;
}

/* Takes out the transitions that the crossings found at a jump, and returns the first with an error
 * that covers them all. It has no value if there is none. */
static struct transition *take_crossings(const struct jump_search *search, double place,
                                         field_set fields, struct transitions *found)
{
    struct transition *taken = allocate(1, sizeof *taken);
    *taken = transition_create();
    size_t kept = 0;
    for (struct transition *each = found->items; each < found->items + found->count; each++) {
        const bool is_same = each->order != ORDER_FIRST &&
                             are_close(search, place, each->coupling.value) &&
                             (search->is_known || is_among(each->order_parameter.field, fields));
        if (!is_same)
            found->items[kept++] = *each;
        else if (isnan(taken->coupling.value))
            *taken = *each;
        else {
            taken->coupling.error =
                fmax(taken->coupling.error, fabs(each->coupling.value - taken->coupling.value));
            transition_release(each);
        }
    }
    doubts_release(&taken->doubts); /* they took it for a critical point */
    found->count = kept;
    return taken;
}

/* How far from the transition a run near it was held in one phase. NAN if none was. */
static double hysteresis_of(const struct jump_search *search, double place)
{
    const struct curves *curves = search->curves;
    double furthest = NAN;
    for (const struct curve *curve = curves->items; curve < curves->items + curves->count; curve++)
        for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++)
            if (doubt_message(&job->member->results->summary.doubts, WARNING_METASTABLE) &&
                are_close(search, place, job->coupling))
                furthest = fmax(furthest, fabs(job->coupling - place));
    return furthest;
}

/* A weak transition looks critical at these sizes, and its runs pass freely between the phases. The
 * cumulants then place it as they would a critical point, and better than the few runs that
 * may have shown two shallow peaks. A surface shifts it by 1 / L, which they do not allow for. */
static bool cumulants_place_better(const struct jump_search *search, const struct transition *jump)
{
    const struct coexistence_limit *limit = &jump->limit;
    if (!jump->place_data || !geometry_is_periodic(&search->largest->system.geometry) ||
        curve_has_gap(search->largest, jump->coupling.value, jump->coupling.value) ||
        !isnan(hysteresis_of(search, jump->coupling.value)))
        return false;
    return limit->size_count == 0 ||
           ((limit->sizes[limit->size_count - 1] < search->largest->system.geometry.size ||
             coexistence_looks_critical(limit)) &&
            jump->coupling.error < limit->place.error);
}

/* The transition may lie wherever a run was held in one phase. */
static void allow_for_hysteresis(const struct jump_search *search, struct transition *jump)
{
    const struct curves *curves = search->curves;
    jump->coupling.error = fmax(jump->coupling.error, hysteresis_of(search, jump->coupling.value));
    doubt_add(
        &jump->doubts, WARNING_METASTABLE,
        "the transition near %s = %.4g is of first order, and no job has gone between its two "
        "phases often enough to weigh them. That is only where the runs change phase, which "
        "hysteresis may shift by more than the error; a study there with \"algorithm\": "
        "\"multicanonical\" finds the transition itself",
        curves->line.coupling, jump->coupling.value);
}

/* The size must be that of a run. */
static const struct curve *curve_of_size(const struct jump_search *search, uint32_t size)
{
    const struct curve *curve = search->curves->items + search->curves->count - 1;
    while (curve->system.geometry.size != size)
        curve--;
    return curve;
}

static void place_by_coexistence(const struct jump_search *search, struct transition *jump)
{
    const uint32_t size = jump->limit.sizes[jump->limit.size_count - 1];
    jump->coupling = jump->limit.place;
    jump->smallest = curve_of_size(search, jump->limit.sizes[0]);
    jump->largest = curve_of_size(search, size);
    if (size < search->largest->system.geometry.size)
        doubt_add(
            &jump->doubts, WARNING_COARSE_SCAN,
            "no job beyond L = %u has weighed the two phases, so the larger sizes add nothing to "
            "this transition; a study at %s = %.5g with \"algorithm\": \"multicanonical\" would",
            size, search->curves->line.coupling, jump->coupling.value);
}

static bool ends_in_one_phase(const struct jump_search *search)
{
    const struct line *line = &search->curves->line;
    int ordered = 0, disordered = 0;
    for (int end = 0; end < 2; end++) {
        const struct system system =
            line_system_at(line, &search->largest->system, end ? line->high : line->low);
        const double ratio =
            is_known_first_order(&system) ? first_order_point_of(&system).ratio : 0;
        ordered += ratio > 1.005;
        disordered += ratio < 0.995;
    }
    return geometry_is_periodic(&search->largest->system.geometry) &&
           (ordered == 2 || disordered == 2);
}

static void add_jump(const struct jump_search *search, const struct coexistence_run *runs,
                     size_t count, struct transitions *found)
{
    const struct coexistence_run *last = count > 0 ? &runs[count - 1] : NULL;
    struct transition *jump =
        last ? take_crossings(search, last->place.value,
                              last->member->results->summary.phases.ordering, found)
             : take_crossings(search, search->curves->line.low, 0, found);
    if (last && isnan(jump->coupling.value)) {
        const struct readings readings = member_readings(last->member);
        jump->order_parameter = order_leading(&last->member->system, &readings);
        jump->coupling = (struct estimate){
            last->place.value, 1 / curve_deviation_at(search->smallest, last->place.value)};
        jump->smallest = jump->largest = curve_of_size(search, last->member->system.geometry.size);
    }
    jump->order = ORDER_FIRST;
    jump->limit = coexistence_extrapolate(runs, count);
    if (!cumulants_place_better(search, jump)) {
        free(jump->place_data);
        jump->place_data = NULL;
    }
    if (jump->limit.size_count == 0 && search->is_known && ends_in_one_phase(search))
        jump->coupling = NO_ESTIMATE;
    else if (!jump->place_data && jump->limit.size_count > 0)
        place_by_coexistence(search, jump);
    else if (!jump->place_data && !isnan(jump->coupling.value))
        allow_for_hysteresis(search, jump);
    coexistence_check(&jump->limit, &search->largest->system, &jump->doubts);
    if (!isnan(jump->coupling.value)) {
        found->items = reallocate(found->items, found->count + 1, sizeof *jump);
        found->items[found->count++] = *jump;
    } else {
        transition_release(jump);
    }
    free(jump);
}

static bool is_known_throughout(const struct curve *curve)
{
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++) {
        const struct system *system = &job->member->system;
        if (!is_known_first_order(system) && length_of(theta_of(system)) > 0)
            return false;
    }
    return true;
}

void jumps_find(const struct curves *curves, const struct curve *smallest,
                const struct curve *largest, struct transitions *found)
{
    const struct jump_search search = {curves, smallest, largest, is_known_throughout(largest)};
    size_t left;
    struct coexistence_run *all = list_runs(&search, &left), *own = allocate(left, sizeof *own);
    for (struct coexistence_run *run = all; run < all + left; run++)
        if (isnan(run->place.error))
            run->place.value = guess_place(run, all, left, found);
    if (left == 0 && search.is_known)
        add_jump(&search, NULL, 0, found);
    while (left > 0) {
        const struct coexistence_run leader = all[left - 1];
        size_t count = 0, others = 0;
        for (size_t i = 0; i < left; i++) {
            if (are_close(&search, leader.place.value, all[i].place.value))
                own[count++] = all[i];
            else
                all[others++] = all[i];
        }
        left = MIN(others, left - 1);
        const enum energy_peaks peaks = coexistence_shape(own, count);
        const bool is_known = search.is_known || is_known_first_order(&leader.member->system);
        if (transition_order_of((struct order_evidence){peaks, is_known, false, false}) ==
            ORDER_FIRST)
            add_jump(&search, own, count, found);
        else if (leader.member->system.geometry.size == largest->system.geometry.size)
            for (struct transition *each = found->items; each < found->items + found->count; each++)
                if (are_close(&search, leader.place.value, each->coupling.value))
                    each->peaks = TWO_PEAKS;
    }
    for (struct transition *each = found->items; each < found->items + found->count; each++)
        if (each->order != ORDER_FIRST && !isnan(hysteresis_of(&search, each->coupling.value)))
            doubt_add(&each->doubts, WARNING_METASTABLE,
                      "jobs near this transition may be held in one phase, which would shift it by "
                      "more than its error; see their warnings");
    free(own);
    free(all);
}
