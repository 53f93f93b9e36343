#include "engine/analysis/study/curves/builder.h"

#include "engine/analysis/job/reweight/ensemble.h"
#include "engine/analysis/study/curves/disorder_curve.h"
#include "engine/analysis/study/finder/wrapping.h"
#include "engine/base/memory.h"

enum { MIN_NODES = 40, MAX_STEPS_OUTWARDS = 12 };

struct builder {
    struct curve *curve;
    const struct line *line;
    double spacing;
    struct energy_spread last; /* at the latest node */
};

static struct system system_at(const struct builder *builder, double coupling)
{
    return line_system_at(builder->line, &builder->curve->system, coupling);
}

static struct vector direction_at(const struct builder *builder, double coupling)
{
    return line_direction_at(builder->line, &builder->curve->system, coupling);
}

static const struct energy_spread *spread_of(const struct curve_job *job)
{
    return &job->member->results->summary.spread;
}

/* Returns the new node's values, for the caller to fill. */
static struct resampled *add_node(struct builder *builder, double coupling,
                                  const struct energy_spread *spread, bool is_measured)
{
    struct curve *curve = builder->curve;
    const size_t index = curve->node_count++;
    curve->nodes = reallocate(curve->nodes, curve->node_count, sizeof *curve->nodes);
    curve->values = reallocate(curve->values, curve->node_count * curve->observable_count,
                               sizeof *curve->values);
    /* Without the energies that the coupling multiplies, nothing says how smooth the curve is. */
    const double distance =
        builder->line->can_reweight ? energy_distance(&builder->last, spread) : 2 * GAP_DISTANCE;
    curve->nodes[index] =
        (struct node){coupling, index > 0 ? distance : 0,
                      energy_deviation(spread, direction_at(builder, coupling)), is_measured};
    builder->last = *spread;
    return curve->values + index * curve->observable_count;
}

static bool is_past_last_node(const struct curve *curve, double coupling)
{
    return curve->node_count == 0 || coupling > curve->nodes[curve->node_count - 1].coupling;
}

static void add_measured(struct builder *builder, const struct curve_job *job)
{
    const struct curve *curve = builder->curve;
    if (job->member->results->summary.sweeps < MIN_CURVE_SWEEPS ||
        !is_past_last_node(curve, job->coupling))
        return;
    const struct readings readings = member_readings(job->member);
    struct resampled *values = add_node(builder, job->coupling, spread_of(job), true);
    for (size_t i = 0; i < curve->observable_count; i++) {
        const struct resampled *found = readings_find(&readings, curve->observables[i].name);
        /* A job's own derivatives are with respect to the temperature. */
        values[i] = found && !curve->observables[i].quantity->is_derivative ? *found : NO_RESAMPLED;
    }
}

static void add_reweighted(struct builder *builder, struct ensemble *ensemble, double coupling)
{
    const struct curve *curve = builder->curve;
    const struct system system = system_at(builder, coupling);
    if (!is_past_last_node(curve, coupling) ||
        !ensemble_move(ensemble, &system, direction_at(builder, coupling)))
        return;
    struct resampled *values = add_node(builder, coupling, &ensemble->spread, false);
    for (size_t i = 0; i < curve->observable_count; i++)
        values[i] = ensemble_estimate(ensemble, &curve->observables[i]);
}

/* Nodes from a piece's outermost job towards `limit`, but half a step short of it, so that they
 * keep clear of the next piece's. They end before the first place that the samples do
 * not support. */
static void add_outwards(struct builder *builder, struct ensemble *ensemble,
                         const struct curve_job *job, double limit)
{
    const double reach = limit - job->coupling;
    const double deviation = energy_deviation(spread_of(job), direction_at(builder, job->coupling));
    const double widest =
        fmin(builder->spacing / deviation, (builder->line->high - builder->line->low) / MIN_NODES);
    const double steps = ceil(fabs(reach) / widest - 0.5), step = reach / (steps + 0.5);
    int count = 0;
    for (; count < fmin(steps, MAX_STEPS_OUTWARDS); count++) {
        const struct system system = system_at(builder, job->coupling + (count + 1) * step);
        if (!ensemble_supports(ensemble, &system))
            break;
    }
    for (int i = 0; i < count; i++)
        add_reweighted(builder, ensemble, job->coupling + (step > 0 ? i + 1 : count - i) * step);
}

/* Nodes from the first job to the last, as many between two jobs as their distance asks for. */
static void add_within(struct builder *builder, struct ensemble *ensemble,
                       const struct curve_job *first, const struct curve_job *last)
{
    const double range = builder->line->high - builder->line->low;
    double wanted = 0;
    add_reweighted(builder, ensemble, first->coupling);
    for (const struct curve_job *from = first, *to = first + 1; to <= last; to++) {
        wanted += fmax(energy_distance(spread_of(to - 1), spread_of(to)) / builder->spacing,
                       MIN_NODES * (to->coupling - to[-1].coupling) / range);
        if (wanted < 0.75 && to < last)
            continue;
        const int steps = (int)fmax(round(wanted), 1);
        for (int i = 1; i <= steps; i++)
            add_reweighted(builder, ensemble,
                           i < steps ? from->coupling + (to->coupling - from->coupling) * i / steps
                                     : to->coupling);
        from = to;
        wanted = 0;
    }
}

/* A multicanonical run covers its share of the line alone. At a transition of first order its
 * averages change far faster than just beside it, so each step is checked, and halved if
 * need be. */
static void add_across(struct builder *builder, struct ensemble *ensemble, double low, double high)
{
    const struct curve *curve = builder->curve;
    const double widest = (builder->line->high - builder->line->low) / MIN_NODES;
    const size_t before = curve->node_count;
    /* The first node keeps clear of the last run's, whose noise is another. */
    const struct system start = system_at(builder, low);
    const struct vector direction = direction_at(builder, low);
    if (before > 0 && ensemble_move(ensemble, &start, direction))
        low += fmin(builder->spacing / energy_deviation(&ensemble->spread, direction),
                    fmin(widest, (high - low) / 2));
    add_reweighted(builder, ensemble, low);
    for (double at = low, step = widest; at < high;) {
        const size_t count = curve->node_count;
        const struct energy_spread last = builder->last;
        const double next = high - at < 1.2 * step ? high : at + step;
        add_reweighted(builder, ensemble, next);
        const double distance =
            curve->node_count > count && count > before ? curve->nodes[count].distance : 0;
        if (distance > 2 * builder->spacing && step > 1e-5 * widest) {
            builder->curve->node_count = count;
            builder->last = last;
            step /= 2;
        } else {
            at = next;
            step = fmin(distance < builder->spacing ? 2 * step : step, widest);
        }
    }
}

static bool add_piece(struct builder *builder, const struct curve_job *first,
                      const struct curve_job *last, struct series_source source,
                      struct error *error)
{
    const struct curve *curve = builder->curve;
    const double low =
        first > curve->jobs ? (first[-1].coupling + first->coupling) / 2 : first->coupling;
    const double high = last + 1 < curve->jobs + curve->job_count
                            ? (last->coupling + last[1].coupling) / 2
                            : last->coupling;
    const struct vector steps[] = {
        line_step(builder->line, &curve->system, low, high),
        line_step(builder->line, &curve->system, low, (2 * low + high) / 3),
        line_step(builder->line, &curve->system, low, (low + 2 * high) / 3)};
    const struct curve_job *widest = first;
    for (const struct curve_job *job = first; job <= last; job++)
        widest = energy_deviation(spread_of(job), steps[0]) >
                         energy_deviation(spread_of(widest), steps[0])
                     ? job
                     : widest;

    struct histogram histogram;
    histogram_create(&histogram, &first->member->layout, spread_of(widest), steps, LENGTH(steps));
    bool ok = true;
    for (const struct curve_job *job = first; ok && job <= last; job++) {
        struct series series;
        ok = source.open(source.context, job->member, &series, error) &&
             histogram_add(&histogram, &series, &job->member->layout, spread_of(job),
                           summary_tau(&job->member->results->summary), error);
    }
    if (ok) {
        struct ensemble ensemble;
        ensemble_create(&ensemble, &histogram);
        if (layout_is_weighted(&histogram.layout)) {
            add_across(builder, &ensemble, low, high);
        } else {
            add_outwards(builder, &ensemble, first, low);
            add_within(builder, &ensemble, first, last);
            add_outwards(builder, &ensemble, last, high);
        }
        ensemble_release(&ensemble);
    }
    histogram_release(&histogram);
    return ok;
}

/* A frozen run says nothing of other couplings, and pooled with others it would outweigh them. */
static bool can_be_pooled(const struct builder *builder, const struct curve_job *job)
{
    const struct member *member = job->member;
    return builder->line->can_reweight &&
           member->results->summary.series_sweeps >= MIN_CURVE_SWEEPS &&
           energies_are_measured(&member->system, &member->layout) &&
           energy_deviation(spread_of(job), direction_at(builder, job->coupling)) > 0;
}

static bool joins(const struct builder *builder, const struct curve_job *first,
                  const struct curve_job *next)
{
    if (!can_be_pooled(builder, next) || layout_is_weighted(&next->member->layout) ||
        next->member->layout.stored != first->member->layout.stored ||
        energy_distance(spread_of(next - 1), spread_of(next)) > LARGEST_OVERLAP)
        return false;
    const struct system middle = system_at(builder, (first->coupling + next->coupling) / 2);
    return !energy_line_bends(spread_of(next), spread_of(first)->theta, theta_of(&middle));
}

bool curve_reweight(struct curve *curve, const struct line *line, struct series_source source,
                    struct error *error)
{
    if (system_is_disordered(&curve->system))
        return disorder_curve_reweight(curve, line, source, error);
    const struct curve_job *end = curve->jobs + curve->job_count;
    double length = 0;
    for (const struct curve_job *job = curve->jobs + 1; job < end; job++)
        length += fmin(energy_distance(spread_of(job - 1), spread_of(job)), LARGEST_OVERLAP);
    struct builder builder = {curve, line, .spacing = fmax(NODE_SPACING, length / MAX_NODES)};
    for (const struct curve_job *first = curve->jobs, *last = first; first < end; first = ++last) {
        if (!can_be_pooled(&builder, first)) {
            add_measured(&builder, first);
            continue;
        }
        while (last + 1 < end && joins(&builder, first, last + 1))
            last++;
        if (!add_piece(&builder, first, last, source, error))
            return false;
    }
    return curve_add_clusters(curve, line, source, error);
}
