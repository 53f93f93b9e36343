#include "engine/analysis/job/dynamics/variational.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/measure/magnetization.h"
#include "engine/model/external.h"

/* A later field gets the products only if its energy is slower by this factor. Otherwise noise
 * would choose the basis, since the energies often share their slowest mode. */
#define CLEARLY_SLOWER 1.25

enum { ENERGY, M2, ABS_M, F, STAGGERED_M2, QUANTITY_COUNT, M = QUANTITY_COUNT };
enum form { PLAIN, SQUARE, ABSOLUTE };

static const struct {
    const char *name;
    enum channel_group channel;
    enum form form;
    enum moment_group mean;
} quantities[] = {
    [ENERGY] = {"energy", CHANNEL_ENERGY, PLAIN, MOMENT_ENERGY},
    [M2] = {"m2", CHANNEL_MAGNETIZATION, SQUARE, MOMENT_M2},
    [ABS_M] = {"abs_m", CHANNEL_MAGNETIZATION, ABSOLUTE, MOMENT_ABS_M},
    [F] = {"f", CHANNEL_F, PLAIN, MOMENT_F},
    [STAGGERED_M2] = {"staggered_m2", CHANNEL_STAGGERED, SQUARE, MOMENT_STAGGERED_M2},
    [M] = {"m", .form = PLAIN}, /* of aligned_extra; it replaces |M| where a field polarizes M */
};

/* The slowest mode is a curved function of the energy, and the next one is much like its square.
 * Without these products, that one would spoil the short lags. */
static const struct {
    uint8_t degree, quantities[MAX_FACTORS];
} products[] = {
    {2, {ENERGY, ENERGY}},
    {2, {ENERGY, M2}},
    {2, {M2, M2}},
    {3, {ENERGY, ENERGY, ENERGY}},
};
_Static_assert((size_t)SPIN_FIELDS *QUANTITY_COUNT + LENGTH(products) <= MAX_TERMS,
               "raise MAX_TERMS");

static bool are_exchangeable(const struct system *system, enum field a, enum field b)
{
    if (a == b || system_is_potts(system))
        return true;
    const bool has_product = a == FIELD_SIGMA_TAU || b == FIELD_SIGMA_TAU;
    bool are_alike = has_product ? system_is_ising(system) : system->states[0] == system->states[1];
    are_alike &= external_treats_alike(system, a, b);
    size_t count;
    const struct couplings *couplings = system_couplings(system, &count);
    for (size_t i = 0; are_alike && i < count; i++)
        are_alike = couplings[i].of[a] == couplings[i].of[b];
    return are_alike;
}

/* The fields that a symmetry turns this one into. */
static uint8_t orbit_of(const struct system *system, enum field field)
{
    unsigned orbit = 0;
    for (enum field other = 0; other < FIELD_OMEGA; other++)
        orbit |= are_exchangeable(system, field, other) ? 1U << other : 0;
    return (uint8_t)orbit;
}

/* `slowest` is the Ising field that gets the most terms. */
static struct basis basis_of(const struct system *system, const struct layout *layout,
                             enum field slowest)
{
    struct basis basis = {0};
    for (enum field field = 0; field < FIELD_OMEGA; field++) {
        const uint8_t orbit = orbit_of(system, field);
        const bool is_first_of_orbit = (enum field)__builtin_ctz(orbit) == field;
        for (uint8_t quantity = 0; is_first_of_orbit && quantity < QUANTITY_COUNT; quantity++)
            if (layout_column(layout, quantities[quantity].channel) != NO_COLUMN)
                basis.terms[basis.count++] = (struct term){
                    1,
                    {{quantity == ABS_M && external_polarizes(system, field) ? M : quantity,
                      orbit}}};
    }
    const uint8_t orbit = orbit_of(system, slowest);
    for (size_t i = 0; i < LENGTH(products); i++) {
        struct term term = {.degree = products[i].degree};
        for (size_t j = 0; j < term.degree; j++)
            term.factors[j] = (struct factor){products[i].quantities[j], orbit};
        basis.terms[basis.count++] = term;
    }
    return basis;
}

static bool same_factor(struct factor a, struct factor b)
{
    return a.quantity == b.quantity && a.fields == b.fields;
}

void term_name(const struct term *term, char out[TERM_NAME_SIZE])
{
    static const char *const sets[1 << SPIN_FIELDS] = {
        "",     "sigma", "tau", "omega", "sigma_tau", "sigma_and_sigma_tau", "tau_and_sigma_tau",
        "potts"};
    const struct factor first = term->factors[0], last = term->factors[term->degree - 1];
    const int length =
        snprintf(out, TERM_NAME_SIZE, "%s_%s", quantities[first.quantity].name, sets[first.fields]);
    const size_t room = TERM_NAME_SIZE - (size_t)length;
    if (!same_factor(first, last))
        snprintf(out + length, room, "*%s_%s", quantities[last.quantity].name, sets[last.fields]);
    else if (term->degree > 1)
        snprintf(out + length, room, "^%d", term->degree);
}

/* The terms as columns, computed from the run's series as they are read. It gives at most
 * BINS_SEGMENT rows at once. */
struct basis_series {
    struct series series;
    const struct basis *basis;
    const struct run *run;
    const struct moments *total;
};

static void compute_factor(const struct basis_series *self, double *const *stored,
                           struct factor factor, size_t count, double *out)
{
    const struct layout *layout = self->run->layout;
    const enum form form = quantities[factor.quantity].form;
    const struct placed_extra *aligned =
        factor.quantity == M ? layout_find(layout, &aligned_extra) : NULL;
    size_t previous = NO_COLUMN;
    memset(out, 0, count * sizeof *out);
    for (size_t field = 0; field < SPIN_FIELDS; field++) {
        const size_t extra = aligned ? aligned->offset + field % placed_channels(aligned) : 0;
        const size_t column = layout_column(
            layout, aligned ? CHANNEL_COUNT + extra : quantities[factor.quantity].channel + field);
        /* In a model with one field, one column stands for all three. */
        if (!(factor.fields >> field & 1) || column == previous)
            continue;
        previous = column;
        const double *x = stored[column],
                     mean = aligned ? self->total->extra[extra].mean
                                    : self->total->mean[quantities[factor.quantity].mean + field];
        for (size_t i = 0; i < count; i++)
            out[i] += (form == SQUARE ? x[i] * x[i] : form == ABSOLUTE ? fabs(x[i]) : x[i]) - mean;
    }
}

static size_t place_of(const struct basis *basis, struct factor factor)
{
    size_t place = 0;
    while (!same_factor(basis->terms[place].factors[0], factor))
        place++;
    return place;
}

static bool read_terms(void *context, size_t replica, uint64_t start, size_t count,
                       double *const *columns, struct error *error)
{
    const struct basis_series *self = context;
    const struct series *channels = &self->run->series;
    assert(count <= BINS_SEGMENT);
    double **stored = series_columns_create(channels->column_count, count);
    const bool ok = channels->read(channels->context, replica, start, count, stored, error);
    for (size_t i = 0; ok && i < self->basis->count; i++) {
        const struct term *term = &self->basis->terms[i];
        if (term->degree == 1)
            compute_factor(self, stored, term->factors[0], count, columns[i]);
        else
            memcpy(columns[i], columns[place_of(self->basis, term->factors[0])],
                   count * sizeof(double));
        for (size_t j = 1; j < term->degree; j++) {
            const double *factor = columns[place_of(self->basis, term->factors[j])];
            for (size_t row = 0; row < count; row++)
                columns[i][row] *= factor[row];
        }
    }
    free(stored);
    return ok;
}

/* Of the first `count` columns, the one whose correlations last longest; else column 0. A column
 * must beat the earlier ones by the factor `margin`. */
static size_t slowest_column(const struct dynamics *dynamics, size_t count, double margin)
{
    size_t slowest = 0;
    double longest = 0;
    for (size_t i = 0; i < count; i++) {
        if (dynamics->columns[i].tau_int.envelope > margin * longest) {
            longest = dynamics->columns[i].tau_int.envelope;
            slowest = i;
        }
    }
    return slowest;
}

/* An observable that varies but has no tau_int is too slow for this run, whatever the others do. */
static enum slow_mode_status find_obstacle(const struct dynamics *dynamics)
{
    enum slow_mode_status status =
        dynamics->bins.length < TAUS_FOR_SLOW_MODE ? SLOW_MODE_SHORT_RUN : SLOW_MODE_CONSTANT;
    for (size_t i = 0; i < dynamics->column_count; i++) {
        if (!(dynamics->columns[i].summary.variance > 0))
            continue;
        if (dynamics->columns[i].tau_int.window == 0)
            return SLOW_MODE_SHORT_RUN;
        status = SLOW_MODE_FOUND;
    }
    return dynamics->bins.length > 0 ? status : SLOW_MODE_UNMEASURED;
}

static void plateau_to_sweeps(struct plateau *plateau, double time_unit)
{
    for (size_t i = 0; i < plateau->clear_count; i++)
        plateau->effective[i] = estimate_scaled(plateau->effective[i], time_unit);
    plateau->tau = estimate_scaled(plateau->tau, time_unit);
    plateau->bias *= time_unit;
}

bool variational_analyse(const struct run *run, const struct moments *total,
                         const struct dynamics *dynamics, struct variational *out,
                         struct log_resamples *resamples, struct error *error)
{
    *out = NO_VARIATIONAL;
    out->mode.status = find_obstacle(dynamics);
    if (out->mode.status != SLOW_MODE_FOUND)
        return true;
    out->basis = basis_of(run->system, run->layout,
                          (enum field)slowest_column(dynamics, SPIN_FIELDS, CLEARLY_SLOWER));
    const size_t slowest = slowest_column(dynamics, dynamics->column_count, 1);
    resamples->count = dynamics_group_count(dynamics, slowest);
    struct basis_series terms = {
        {out->basis.count, run->series.replica_count, run->series.lengths, read_terms, &terms},
        &out->basis,
        run,
        total};
    const bool ok = slow_mode_find(&terms.series, &dynamics->bins, resamples->count,
                                   fmax(dynamics->columns[slowest].tau_int.envelope, 0.5),
                                   &out->mode, resamples->of, error);
    plateau_to_sweeps(&out->mode.plateau, run_time_unit(run, total));
    for (size_t i = 0; ok && out->mode.status == SLOW_MODE_FOUND && i < resamples->count; i++)
        resamples->of[i] = log(resamples->of[i]);
    return ok;
}
