#include "engine/analysis/study/curves/disorder_curve.h"

#include <stdlib.h>

#include "engine/analysis/job/disorder/averager.h"
#include "engine/base/memory.h"

enum { MIN_NODES = 24 };

/* Places along the line are measured by the distances between its jobs, added up. */
struct place {
    double coupling, position;
    double weight; /* of all the jobs that reach it */
};

struct builder {
    struct curve *curve;
    const struct line *line;
    double *positions; /* of each job */
    size_t place_count;
    struct place *places;
};

static const struct results_summary *summary_of(const struct builder *builder, size_t job)
{
    return &builder->curve->jobs[job].member->results->summary;
}

static struct tilt tilt_to(const struct builder *builder, size_t job, double coupling)
{
    const struct curve *curve = builder->curve;
    const struct system target = line_system_at(builder->line, &curve->system, coupling);
    return tilt_of(&curve->jobs[job].member->system, &target,
                   line_direction_at(builder->line, &curve->system, coupling));
}

static double weight_at(const struct builder *builder, size_t job, const struct place *place)
{
    const struct results_summary *summary = summary_of(builder, job);
    double distance = fabs(place->position - builder->positions[job]);
    if (summary->samples == 0 || distance >= summary->reach)
        return 0;
    if (place->coupling != builder->curve->jobs[job].coupling) {
        /* A frozen run has equal weights everywhere, and yet knows nothing of other couplings. */
        const double deviation =
            energy_deviation(&summary->spread, tilt_to(builder, job, place->coupling).step);
        distance = deviation > 0 ? fmax(distance, deviation) : INFINITY;
    }
    return (double)summary->samples * pow(fmax(1 - pow(distance / summary->reach, 2), 0), 2);
}

static void add_place(struct builder *builder, double coupling, double position)
{
    struct place place = {coupling, position, 0};
    for (size_t job = 0; job < builder->curve->job_count; job++)
        place.weight += weight_at(builder, job, &place);
    const size_t count = builder->place_count;
    if (place.weight == 0 || (count > 0 && coupling <= builder->places[count - 1].coupling))
        return;
    builder->places = reallocate(builder->places, count + 1, sizeof place);
    builder->places[builder->place_count++] = place;
}

/* As many between two jobs as their distance asks for, of those that some job reaches. */
static void choose_places(struct builder *builder)
{
    const struct curve_job *jobs = builder->curve->jobs;
    const size_t count = builder->curve->job_count;
    double *positions = builder->positions, wanted = 0;
    for (size_t i = 1, before = 0; i < count; i++) {
        const bool both_ran =
            summary_of(builder, before)->samples > 0 && summary_of(builder, i)->samples > 0;
        positions[i] =
            positions[before] + (both_ran ? energy_distance(&summary_of(builder, before)->spread,
                                                            &summary_of(builder, i)->spread)
                                          : 0);
        before = summary_of(builder, i)->samples > 0 ? i : before;
    }
    const double spacing = fmax(NODE_SPACING, positions[count - 1] / MAX_NODES),
                 range = builder->line->high - builder->line->low;
    add_place(builder, jobs->coupling, 0);
    for (size_t from = 0, to = 1; to < count; to++) {
        wanted += fmax((positions[to] - positions[to - 1]) / spacing,
                       MIN_NODES * (jobs[to].coupling - jobs[to - 1].coupling) / range);
        if (wanted < 0.75 && to + 1 < count)
            continue;
        const int steps = (int)fmax(round(wanted), 1);
        for (int i = 1; i < steps; i++)
            add_place(builder,
                      jobs[from].coupling + (jobs[to].coupling - jobs[from].coupling) * i / steps,
                      positions[from] + (positions[to] - positions[from]) * i / steps);
        add_place(builder, jobs[to].coupling, positions[to]);
        from = to;
        wanted = 0;
    }
}

/* Until every job is added, an estimate's error holds its variance. */
static void add_share(struct resampled *sum, double share, const struct resampled *term)
{
    sum->estimate.value += share * term->estimate.value;
    sum->estimate.error += pow(share * term->estimate.error, 2);
    for (size_t i = 0; i < RESAMPLES; i++)
        sum->shifts[i] += (float)(share * term->shifts[i]);
}

static bool add_job(const struct builder *builder, size_t job, struct series_source source,
                    struct error *error)
{
    struct curve *curve = builder->curve;
    const struct member *member = curve->jobs[job].member;
    size_t *nodes = allocate(curve->node_count, sizeof *nodes), count = 0;
    struct tilt *tilts = allocate(curve->node_count, sizeof *tilts);
    for (size_t node = 0; node < curve->node_count; node++) {
        if (weight_at(builder, job, &builder->places[node]) == 0)
            continue;
        tilts[count] = tilt_to(builder, job, builder->places[node].coupling);
        nodes[count++] = node;
    }
    const size_t width = curve->observable_count;
    struct resampled *values = allocate(count * width, sizeof *values);
    struct averager averager =
        averager_create(&member->system, &member->layout, curve->observables, width);
    struct realizations realizations;
    const bool ok =
        count == 0 || (source.open_realizations(source.context, member, &realizations, error) &&
                       averager_reweight(&averager, &realizations, tilts, count, values, error));
    for (size_t i = 0; ok && i < count; i++) {
        const struct place *place = &builder->places[nodes[i]];
        const double share = weight_at(builder, job, place) / place->weight;
        curve->nodes[nodes[i]].deviation +=
            share * energy_deviation(&summary_of(builder, job)->spread, tilts[i].direction);
        for (size_t j = 0; j < width; j++)
            add_share(&curve->values[nodes[i] * width + j], share, &values[i * width + j]);
    }
    averager_release(&averager);
    free(values);
    free(tilts);
    free(nodes);
    return ok;
}

bool disorder_curve_reweight(struct curve *curve, const struct line *line,
                             struct series_source source, struct error *error)
{
    struct builder builder = {curve, line, .positions = allocate(curve->job_count, sizeof(double))};
    choose_places(&builder);
    curve->node_count = builder.place_count;
    curve->nodes = allocate(curve->node_count, sizeof *curve->nodes);
    curve->values = allocate(curve->node_count * curve->observable_count, sizeof *curve->values);
    for (size_t node = 0; node < curve->node_count; node++) {
        const struct place *place = &builder.places[node];
        curve->nodes[node] = (struct node){
            place->coupling, .distance = node > 0 ? place->position - place[-1].position : 0};
    }
    bool ok = true;
    for (size_t job = 0; ok && job < curve->job_count; job++)
        ok = add_job(&builder, job, source, error);
    for (size_t i = 0; i < curve->node_count * curve->observable_count; i++)
        resampled_set_error(&curve->values[i], sqrt(curve->values[i].estimate.error));
    free(builder.places);
    free(builder.positions);
    return ok;
}
