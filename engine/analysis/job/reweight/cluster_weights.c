#include "engine/analysis/job/reweight/cluster_weights.h"

#include <stdlib.h>

#include "engine/analysis/job/reweight/bond_view.h"
#include "engine/base/memory.h"

/* A kind of bond that is too rare to have been seen leaves no trace in the weights. So its odds may
 * exceed those of every run by this logarithm at most. */
#define LARGEST_RISE 2

struct seen_run {
    const struct cluster_run *run;
    struct bond_weights weights;
    struct energy_spread spread;
};

/* The work for one field. */
struct field_line {
    const struct cluster_line *line;
    enum field field;
    size_t count;
    struct seen_run *runs;    /* those that have its clusters */
    struct resampled *values; /* by target, and then by observable */
    bool *is_reached;         /* by target */
};

static bool open_view(const struct cluster_run *run, enum field field, struct bond_view *view,
                      struct error *error)
{
    struct series series;
    if (!run->open(run->context, &series, error))
        return false;
    bond_view_open(view, &series, run->layout, field);
    return true;
}

/* A frozen run says nothing of other couplings, and is left out. */
static bool see_runs(struct field_line *work, struct error *error)
{
    const struct cluster_line *line = work->line;
    for (const struct cluster_run *run = line->runs; run < line->runs + line->run_count; run++) {
        if (!bond_view_exists(run->layout, work->field))
            continue;
        struct seen_run seen = {run, .weights = bond_weights_of(run->system, work->field)};
        struct bond_view view;
        if (!open_view(run, work->field, &view, error))
            return false;
        const bool ok = bond_view_spread(&view, &seen.weights, &seen.spread, error);
        bond_view_close(&view);
        if (!ok)
            return false;
        if (seen.spread.covariance[0].of[0] + seen.spread.covariance[1].of[1] > 0)
            work->runs[work->count++] = seen;
    }
    return true;
}

static bool overlaps(const struct seen_run *a, const struct seen_run *b)
{
    return a->weights.pattern == b->weights.pattern &&
           energy_distance(&a->spread, &b->spread) <= LARGEST_OVERLAP;
}

static bool is_straight(const struct seen_run *first, const struct seen_run *last)
{
    const struct seen_run *middle = first + (last - first) / 2;
    return !energy_line_bends(&last->spread, first->spread.theta, middle->spread.theta);
}

/* The runs from `first` to `last`, and the targets between their outer neighbours. */
struct piece {
    const struct seen_run *first, *last;
    size_t count;
    size_t *targets;
    struct system *stand_ins;
};

static bool may_reach(const struct piece *piece, const struct bond_weights *weights)
{
    const struct vector theta = theta_of(&weights->stand_in);
    bool may = weights->pattern == piece->first->weights.pattern;
    for (int kind = 0; kind < 2; kind++)
        may &= theta.of[kind] < LARGEST_RISE + fmax(piece->first->spread.theta.of[kind],
                                                    piece->last->spread.theta.of[kind]);
    return may;
}

static void choose_targets(const struct field_line *work, struct piece *piece)
{
    const struct cluster_line *line = work->line;
    const double low = piece->first > work->runs ? piece->first[-1].run->place : -INFINITY,
                 high = piece->last + 1 < work->runs + work->count ? piece->last[1].run->place
                                                                   : INFINITY;
    for (size_t i = 0; i < line->target_count; i++) {
        const double place = line->targets[i].place;
        const bool is_within =
            place >= piece->first->run->place && place <= piece->last->run->place;
        const struct bond_weights weights = bond_weights_of(&line->targets[i].system, work->field);
        if ((is_within || (place > low && place < high && !work->is_reached[i])) &&
            may_reach(piece, &weights)) {
            piece->targets[piece->count] = i;
            piece->stand_ins[piece->count++] = weights.stand_in;
        }
    }
}

static bool fill_histogram(const struct field_line *work, const struct piece *piece,
                           struct histogram *histogram, struct error *error)
{
    const struct system *at = piece->stand_ins;
    struct vector steps[] = {theta_of(at + piece->count - 1), theta_of(at + piece->count / 3),
                             theta_of(at + 2 * piece->count / 3), piece->first->spread.theta,
                             piece->last->spread.theta};
    for (size_t i = 0; i < LENGTH(steps); i++)
        steps[i] = vector_add(steps[i], -1, theta_of(at));
    bool ok = true;
    for (const struct seen_run *seen = piece->first; ok && seen <= piece->last; seen++) {
        struct bond_view view;
        if (!open_view(seen->run, work->field, &view, error))
            return false;
        if (seen == piece->first)
            histogram_create(histogram, &view.layout, &seen[(piece->last - seen) / 2].spread, steps,
                             LENGTH(steps));
        ok = histogram_add(histogram, &view.series, &view.layout, &seen->spread, seen->run->tau,
                           error);
        bond_view_close(&view);
    }
    return ok;
}

static void estimate_targets(struct field_line *work, const struct piece *piece,
                             const struct histogram *histogram)
{
    const struct cluster_line *line = work->line;
    struct ensemble ensemble;
    ensemble_create(&ensemble, histogram);
    for (size_t i = 0; i < piece->count; i++) {
        if (!ensemble_move(&ensemble, &piece->stand_ins[i], (struct vector){{0}}))
            continue;
        work->is_reached[piece->targets[i]] = true;
        struct resampled *values = work->values + piece->targets[i] * line->observable_count;
        for (size_t j = 0; j < line->observable_count; j++)
            if (observable_kind(&line->observables[j]) == EXTRA_OF_BONDS)
                values[j] = bond_view_estimate(&ensemble, &line->observables[j]);
    }
    ensemble_release(&ensemble);
}

static bool add_piece(struct field_line *work, const struct seen_run *first,
                      const struct seen_run *last, struct error *error)
{
    const size_t most = work->line->target_count;
    struct piece piece = {first, last, 0, allocate(most, sizeof *piece.targets),
                          allocate(most, sizeof *piece.stand_ins)};
    struct histogram histogram = {0};
    choose_targets(work, &piece);
    const bool ok = piece.count == 0 || fill_histogram(work, &piece, &histogram, error);
    if (ok && piece.count > 0)
        estimate_targets(work, &piece, &histogram);
    histogram_release(&histogram);
    free(piece.targets);
    free(piece.stand_ins);
    return ok;
}

/* The weights of the bonds follow a curve even where the couplings follow a straight line. Where
 * only its bend ends a piece, the next piece starts from the same run. */
static bool reweight_field(struct field_line *work, struct error *error)
{
    if (!see_runs(work, error))
        return false;
    const struct seen_run *end = work->runs + work->count;
    for (const struct seen_run *first = work->runs, *last = first; first < end; first = last) {
        while (last + 1 < end && overlaps(last, last + 1) && is_straight(first, last + 1))
            last++;
        if (!add_piece(work, first, last, error))
            return false;
        last += last == first || last + 1 == end || !overlaps(last, last + 1);
    }
    return true;
}

/* Symmetry makes the fields of a mean alike, so those that are reached speak for the rest. */
static struct resampled mean_over_fields(const struct field_line works[SPIN_FIELDS], size_t target,
                                         size_t index)
{
    const struct cluster_line *line = works->line;
    const field_set fields = fields_of(line->observables[index].field);
    const struct resampled *terms[SPIN_FIELDS];
    size_t count = 0;
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++)
        if (fields >> field & 1 && works[field].is_reached[target])
            terms[count++] = &works[field].values[target * line->observable_count + index];
    const double share = 1 / (double)MAX(count, 1);
    return count > 0 ? resampled_sum(terms, (double[]){share, share, share}, count) : NO_RESAMPLED;
}

bool clusters_reweight(const struct cluster_line *line, struct error *error)
{
    size_t first = 0;
    while (first < line->observable_count &&
           observable_kind(&line->observables[first]) != EXTRA_OF_BONDS)
        first++;
    if (first == line->observable_count)
        return true;
    struct field_line works[SPIN_FIELDS];
    bool ok = true;
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++) {
        works[field] = (struct field_line){
            line,
            field,
            0,
            allocate(line->run_count, sizeof(struct seen_run)),
            allocate(line->target_count * line->observable_count, sizeof(struct resampled)),
            allocate(line->target_count, sizeof(bool))};
        ok = ok && reweight_field(&works[field], error);
    }
    for (size_t target = 0; ok && target < line->target_count; target++)
        for (size_t i = first; i < line->observable_count; i++)
            if (observable_kind(&line->observables[i]) == EXTRA_OF_BONDS)
                line->targets[target].values[i] = mean_over_fields(works, target, i);
    for (struct field_line *work = works; work < works + SPIN_FIELDS; work++) {
        free(work->runs);
        free(work->values);
        free(work->is_reached);
    }
    return ok;
}

static bool open_own(const void *context, struct series *out, struct error *error)
{
    (void)error;
    *out = ((const struct run *)context)->series;
    return true;
}

bool clusters_reweight_run(const struct run *run, double tau, const struct system *target,
                           struct resampled *values, struct doubts *doubts, struct error *error)
{
    const struct cluster_line line = {
        1,
        &(struct cluster_run){0, run->system, run->layout, tau, open_own, run},
        1,
        &(struct cluster_target){0, *target, values},
        run->observable_count,
        run->observables};
    if (!clusters_reweight(&line, error))
        return false;
    for (size_t i = 0; i < run->observable_count; i++)
        if (observable_kind(&run->observables[i]) == EXTRA_OF_BONDS &&
            observable_can_reweight(&run->observables[i], target) &&
            isnan(values[i].estimate.value))
            doubt_add(doubts, WARNING_POOR_OVERLAP,
                      "%s has no value at this temperature: clusters are reweighted in the number "
                      "of bonds, which reaches less far than the energy. Run nearer, or use a scan",
                      run->observables[i].name);
    return true;
}
