#include "engine/analysis/study/curves/builder.h"

#include <stdlib.h>

#include "engine/analysis/study/curves/cluster_estimator.h"
#include "engine/analysis/study/curves/nodes.h"
#include "engine/base/memory.h"

/* Histograms hardly overlap beyond this energy_distance, so runs further apart are not pooled. */
#define LARGEST_OVERLAP 6

/* A histogram must stay narrow across the line to keep its cells few and fine. So a piece may stray
 * from a straight line in theta by at most so many standard deviations. */
#define LARGEST_BEND 0.15

/* The runs that an estimator can use, by rising coupling. */
struct line_runs {
    struct line_run *begin, *end;
};

static bool has_usable_series(const struct builder *builder, const struct member *member)
{
    return builder->line->can_reweight && can(member->abilities, CAN_REWEIGHT) &&
           member->results->summary.series_sweeps >= MIN_CURVE_SWEEPS;
}

/* Leaves the spread NULL if the estimator cannot use the job. */
static bool view_job(const struct builder *builder, const struct estimator *estimator,
                     struct line_run *run, struct error *error)
{
    const struct curve_job *job = run->job;
    if (estimator->needs_series && !has_usable_series(builder, job->member))
        return true;
    if (estimator->view)
        return estimator->view(builder, run, error);
    run->kind = job->member->layout.stored;
    if (!estimator->needs_series ||
        !energy_is_frozen(curve_job_spread(job), builder_direction_at(builder, job->coupling)))
        run->spread = curve_job_spread(job);
    return true;
}

static bool list_runs(const struct builder *builder, const struct estimator *estimator,
                      struct line_runs *runs, struct error *error)
{
    const struct curve *curve = builder->curve;
    const struct energy_spread *before = NULL; /* of the latest run that has measured anything */
    double position = 0;
    runs->begin = runs->end = allocate(curve->job_count, sizeof *runs->begin);
    for (const struct curve_job *job = curve->jobs; job < curve->jobs + curve->job_count; job++) {
        struct line_run run = {.job = job};
        if (!view_job(builder, estimator, &run, error))
            return false;
        if (!run.spread)
            continue;
        if (job->member->results->summary.sweeps > 0) {
            position += before ? energy_distance(before, run.spread) : 0;
            before = run.spread;
        }
        run.position = position;
        *runs->end++ = run;
    }
    return true;
}

static bool overlaps_next(const struct line_run *run)
{
    return run->kind == run[1].kind &&
           energy_distance(run->spread, run[1].spread) <= LARGEST_OVERLAP;
}

/* The bend is the part of middle - start that is at right angles to the chord, end - start. */
static bool bends(struct vector start, struct vector middle, const struct energy_spread *end)
{
    const struct vector chord = vector_add(end->theta, -1, start),
                        bend = vector_reject(vector_add(middle, -1, start), chord);
    return energy_deviation(end, bend) > LARGEST_BEND;
}

static bool joins(const struct builder *builder, const struct estimator *estimator,
                  const struct line_run *first, const struct line_run *next)
{
    if (estimator->pooling != POOL_OVERLAPPING)
        return estimator->pooling == POOL_ALL;
    /* A job that is left out becomes a node, and nodes are placed in order. */
    if (!estimator->fills_in && next->job != next[-1].job + 1)
        return false;
    return overlaps_next(next - 1) &&
           !bends(first->spread->theta, estimator->theta_between(builder, first, next),
                  next->spread);
}

/* The longest piece that begins with `first`, without its low and high. */
static struct piece piece_from(const struct builder *builder, const struct estimator *estimator,
                               struct line_runs runs, const struct line_run *first)
{
    const struct line_run *last = first;
    while (last + 1 < runs.end && joins(builder, estimator, first, last + 1))
        last++;
    return (struct piece){first, last, .start = (size_t)(first - runs.begin)};
}

/* Each piece serves the line out to halfway to the next job. */
static bool place_nodes(struct builder *builder, const struct estimator *estimator,
                        struct line_runs runs, struct error *error)
{
    const struct curve_job *begin = builder->curve->jobs, *end = begin + builder->curve->job_count;
    const struct line_run *run = runs.begin;
    for (const struct curve_job *job = begin; job < end; job++) {
        if (run == runs.end || run->job != job) {
            nodes_add_measured(builder, job);
            continue;
        }
        struct piece piece = piece_from(builder, estimator, runs, run);
        piece.low = job > begin ? (job[-1].coupling + job->coupling) / 2 : job->coupling;
        job = piece.last->job;
        piece.high = job + 1 < end ? (job->coupling + job[1].coupling) / 2 : job->coupling;
        if (!estimator->add_piece(builder, &piece, error))
            return false;
        run = piece.last + 1;
    }
    return true;
}

/* Each piece serves the line out to the next run. Where only a bend ends it, the next piece starts
 * from its last run, so that every node between overlapping runs is interpolated. */
static bool fill_nodes(struct builder *builder, const struct estimator *estimator,
                       struct line_runs runs, struct error *error)
{
    for (const struct line_run *first = runs.begin; first < runs.end;) {
        struct piece piece = piece_from(builder, estimator, runs, first);
        const struct line_run *last = piece.last;
        piece.low = first > runs.begin ? first[-1].job->coupling : -INFINITY;
        piece.high = last + 1 < runs.end ? last[1].job->coupling : INFINITY;
        if (!estimator->add_piece(builder, &piece, error))
            return false;
        first = last > first && last + 1 < runs.end && overlaps_next(last) ? last : last + 1;
    }
    return true;
}

static bool build(struct builder *builder, const struct estimator *estimator, struct error *error)
{
    struct line_runs runs;
    const bool ok =
        list_runs(builder, estimator, &runs, error) &&
        (estimator->fills_in ? fill_nodes : place_nodes)(builder, estimator, runs, error);
    free(runs.begin);
    return ok;
}

/* Where reweighting gives nothing at a job's own coupling, the job's own value stands. */
static void add_own_clusters(struct curve *curve, const struct curve_job *job)
{
    const struct readings readings = member_readings(job->member);
    for (size_t node = 0; node < curve->node_count; node++) {
        if (curve->nodes[node].coupling != job->coupling)
            continue;
        struct resampled *values = curve_node_values(curve, node);
        for (size_t i = 0; i < curve->observable_count; i++) {
            const struct resampled *own = readings_find(&readings, curve->observables[i].name);
            if (own && is_cluster_observable(&curve->observables[i]) &&
                isnan(values[i].estimate.value))
                values[i] = *own;
        }
    }
}

/* Each field has bonds of its own, and so pieces of its own. */
static bool add_clusters(struct builder *builder, struct error *error)
{
    struct curve *curve = builder->curve;
    if (!has_cluster_observables(curve->observables, curve->observable_count))
        return true;
    struct cluster_table table =
        cluster_table_create(curve->observables, curve->observable_count, curve->node_count);
    bool ok = true;
    for (enum field field = FIELD_SIGMA; ok && field <= FIELD_SIGMA_TAU; field++) {
        struct cluster_state state = {&table, field,
                                      .runs = allocate(curve->job_count, sizeof *state.runs)};
        builder->state = &state;
        ok = build(builder, &cluster_estimator, error);
        builder->state = NULL;
        free(state.runs);
    }
    for (size_t node = 0; ok && node < curve->node_count; node++)
        cluster_table_read(&table, node, curve_node_values(curve, node));
    for (size_t i = 0; ok && i < curve->job_count; i++)
        add_own_clusters(curve, &curve->jobs[i]);
    cluster_table_release(&table);
    return ok;
}

/* A gap gets no nodes, and so counts only as far as runs can overlap. */
static double length_of(const struct curve *curve)
{
    double length = 0;
    for (const struct curve_job *job = curve->jobs + 1; job < curve->jobs + curve->job_count; job++)
        length += fmin(energy_distance(curve_job_spread(job - 1), curve_job_spread(job)),
                       LARGEST_OVERLAP);
    return length;
}

bool curve_reweight(struct curve *curve, const struct line *line, struct series_source source,
                    struct error *error)
{
    const struct estimator *estimator = estimator_for(curve->abilities->averaging);
    struct builder builder = {curve, line, source, .spacing = nodes_spacing(length_of(curve)),
                              .min_nodes = estimator->min_nodes};
    return build(&builder, estimator, error) &&
           (!estimator->needs_series || add_clusters(&builder, error));
}
