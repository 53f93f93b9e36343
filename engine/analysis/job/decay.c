#include "engine/analysis/job/decay.h"

#include <assert.h>
#include <stdlib.h>

#include "engine/base/memory.h"
#include "engine/base/root.h"

/* A side must be so many correlation lengths, or the images leave no stretch of plain decay. */
#define LEAST_LENGTHS 5

/* A W that keeps this share of itself across half the lattice shows order. At a transition on a
 * square it keeps 0.9 at most. */
#define ORDERED_SHARE 0.95

/* As a share of the mass. A less certain one is far from Gaussian, and would be chosen for its
 * luck. */
#define LARGEST_MASS_ERROR 0.25

/* As a share of the mass. With less, nothing tells one state from a continuum. */
#define LEAST_GAP 0.3

/* A bias of this share of the noise widens the error by 12%. Going further out to halve it would
 * widen it more. */
#define SMALL_BIAS 0.5

/* The effective masses m = 1 / xi at correlation_distance(0), (1), ..., as far as they stand out
 * from the noise. Their lengths count layers. */
struct masses {
    size_t count;
    struct resampled *items;
};

static double log_cosh(double x)
{
    return x + log1p(exp(-2 * x)) - M_LN2;
}

/* log cosh(m a) - log cosh(m b) = fall, where a > b are distances from the middle of the axis. */
struct mass_equation {
    double a, b, fall;
};

static bool is_too_light(const void *context, double m)
{
    const struct mass_equation *equation = context;
    return log_cosh(m * equation->a) - log_cosh(m * equation->b) < equation->fall;
}

/* The m for which cosh(m (side / 2 - r)) falls by this logarithm from r = `near` to r = `far`. None
 * unless it falls. */
static struct resampled mass_from_fall(const struct resampled *log_fall, double side, double near,
                                       double far)
{
    const double fall = log_fall->estimate.value, a = side / 2 - near, b = side / 2 - far;
    if (!(fall > 0))
        return NO_RESAMPLED;
    /* The images slow the fall, by a factor of 2 at most. */
    const double m = root_find(fall / (a - b), (fall + M_LN2) / (a - b), is_too_light,
                               &(struct mass_equation){a, b, fall});
    return resampled_map(log_fall, m, 1 / (a * tanh(m * a) - b * tanh(m * b)));
}

static double distance_at(size_t index)
{
    return (double)correlation_distance(index);
}

/* The first that is taken at least one decay length out, or else the last; it is a little too
 * large. INFINITY if there is none. */
static double masses_rough(const struct masses *masses)
{
    double mass = INFINITY;
    for (size_t i = 0; i < masses->count; i++) {
        mass = masses->items[i].estimate.value;
        if (mass * distance_at(i) >= 1)
            break;
    }
    return mass;
}

/* If the next state is `gap` heavier, m(r) = m + A exp(-gap r). The bias that is left at r is then
 *
 *   m(r) - m = (m(s) - m(r)) / (exp(gap (r - s)) - 1),
 *
 * where s is the last distance that lies at least `length` before r. Heavier states leave less. */
static struct estimate bias_at(const struct masses *masses, size_t index, double length, double gap)
{
    size_t end = index;
    while (end > 0 && distance_at(index) - distance_at(end - 1) < length)
        end--;
    if (end == 0)
        return NO_ESTIMATE;
    const struct resampled *terms[] = {&masses->items[end - 1], &masses->items[index]};
    const double factor = 1 / expm1(gap * (distance_at(index) - distance_at(end - 1)));
    return resampled_sum(terms, (double[]){factor, -factor}, 2).estimate;
}

struct mass_plateau {
    size_t index;
    double bias; /* a bound on what heavier states still add to the mass there; NAN if unknown */
};

/* The nearest effective mass whose bias is small beside its noise, if the next state is at least
 * `gap` heavier. The bias is measured best near the origin, so its bound b is carried outwards as
 * b exp(-gap r). A later measurement d +- e lowers it to hypot(d, e), or raises it to |d| - 2 e. */
static struct mass_plateau masses_plateau(const struct masses *masses, double gap)
{
    const double length = round(1 / masses_rough(masses));
    struct mass_plateau best = {0, NAN};
    double bias = NAN, least_error = INFINITY;
    for (size_t i = 1; i < masses->count; i++) {
        const struct estimate measured = bias_at(masses, i, length, gap);
        bias *= exp(-gap * (distance_at(i) - distance_at(i - 1)));
        bias = fmax(fmin(bias, hypot(measured.value, measured.error)),
                    fabs(measured.value) - 2 * measured.error);
        const double noise = masses->items[i].estimate.error;
        if (bias <= SMALL_BIAS * noise)
            return (struct mass_plateau){i, bias};
        if (hypot(bias, noise) < least_error) {
            least_error = hypot(bias, noise);
            best = (struct mass_plateau){i, bias};
        }
    }
    return best;
}

/* A decay, with what it takes to find its length and those of the other fields. */
struct decay_work {
    struct decay *decay;
    struct masses masses;
    double kept_share; /* of W(0), at the greatest distance */
};

struct source {
    const struct system *system;
    const struct placed_extra *placed;
    const struct statics *statics;
};

/* The jackknife of a channel's mean, or with `is_fall` of log(mean / that of the next channel). */
static struct resampled resample(const struct source *source, enum field field, size_t channel,
                                 bool is_fall)
{
    const struct statics *statics = source->statics;
    const size_t count = statics->left_out.count;
    assert(count <= STATISTICS_BLOCKS);
    double values[STATISTICS_BLOCKS + 1];
    for (size_t i = 0; i <= count; i++) {
        const struct averages averages = {i < count ? blocks_at(&statics->left_out, i)
                                                    : statics_total(statics),
                                          .field = field, .placed = source->placed};
        const double mean = averages_of_field(&averages, channel);
        values[i] = is_fall ? log(mean / averages_of_field(&averages, channel + 1)) : mean;
    }
    return statics_total(statics)->count == 0 ? NO_RESAMPLED
           : count < MIN_BLOCKS               ? (struct resampled){.estimate = {values[count], NAN}}
                                              : resampled_of(values[count], values, count);
}

static void measure_points(const struct source *source, struct decay_work *work)
{
    struct decay *decay = work->decay;
    const struct axis_group *group = &decay->group;
    const size_t count = group->distance_count, walls = group->channel + count;
    decay->points = allocate(count, sizeof *decay->points);
    work->masses.items = allocate(count, sizeof *work->masses.items);
    for (size_t i = 0; i < count; i++)
        decay->points[i] = (struct decay_point){
            correlation_distance(i),
            resample(source, decay->field, group->channel + i, false).estimate,
            resample(source, decay->field, walls + i, false).estimate, NO_ESTIMATE};
    work->kept_share = decay->points[count - 1].walls.value / decay->points->walls.value;
    for (size_t i = 0; i + 1 < count && geometry_is_periodic(&source->system->geometry); i++) {
        struct decay_point *point = &decay->points[i];
        const struct resampled fall = resample(source, decay->field, walls + i, true);
        const struct resampled mass = mass_from_fall(
            &fall, (double)group->side, (double)point->distance, (double)point[1].distance);
        const struct estimate m = mass.estimate, next = point[1].walls;
        if (!(m.error < LARGEST_MASS_ERROR * m.value &&
              next.error < LARGEST_MASS_ERROR * next.value))
            break;
        work->masses.items[work->masses.count++] = mass;
        point->effective_length = (struct estimate){
            decay->layer_spacing / m.value, decay->layer_spacing * m.error / (m.value * m.value)};
    }
}

/* The gap above a field's state, as a share of its mass. Two such states lie one mass higher at the
 * least. But each Ising field is also the product of the other two, so a pair of theirs may lie
 * lower, unless one of them is ordered. `works` starts with the three Ising fields, if there are
 * three. */
static double relative_gap(const struct system *system, const struct decay_work *works,
                           const struct decay_work *own)
{
    if (system_is_potts(system) || own->decay->field == FIELD_POTTS)
        return 1;
    const enum field field = own->decay->field == FIELD_OMEGA ? FIELD_SIGMA : own->decay->field;
    double pair = 0;
    for (enum field other = FIELD_SIGMA; other <= FIELD_SIGMA_TAU; other++)
        if (other != field)
            pair += works[other].kept_share > ORDERED_SHARE ? INFINITY
                                                            : masses_rough(&works[other].masses);
    return fmin(pair / masses_rough(&own->masses) - 1, 1);
}

/* The share by which a mass m moves when states go around a side L, where `lengths` is m L. A lone
 * Ising field has only its own state to send, which costs exp(-m L). Others split into two of the
 * mass M = m (1 + gap) / 2 that go opposite ways, which costs exp(-L sqrt(M^2 - m^2 / 4)). */
static double finite_size_share(const struct system *system, double lengths, double gap)
{
    if (system_is_potts(system) && system->states[0] == 2)
        return exp(-lengths) / 2;
    return 2 * exp(-lengths * sqrt(gap * (2 + gap)) / 2);
}

static const char *plain_obstacle(const struct system *system, const struct decay_work *work)
{
    if (!geometry_is_periodic(&system->geometry))
        return "sums over layers decay as one exponential only where every boundary is periodic";
    if (!system_is_ferromagnetic(system))
        return "some bonds are not ferromagnetic, so sums over layers miss the slowest decay";
    if (isnan(work->kept_share))
        return "nothing has been measured yet";
    if (work->kept_share > ORDERED_SHARE)
        return "the field is ordered, so its correlation does not decay";
    return NULL;
}

#define TOO_LONG                                                                              \
    "the lattice is under 5 correlation lengths long, as near a transition or in an ordered " \
    "phase; use a larger size or a higher temperature"
#define TOO_NOISY                                                                                  \
    "the correlation is lost in its noise before its decay settles; run longer, or with disorder " \
    "add samples"

/* Sets the length, or returns why there is none. */
static const char *find_length(const struct system *system, const struct decay_work *works,
                               const struct decay_work *own)
{
    struct decay *decay = own->decay;
    const double side = (double)decay->group.side, rough = masses_rough(&own->masses);
    const struct estimate last = decay->points[decay->group.distance_count - 1].walls;
    const char *obstacle = plain_obstacle(system, own);
    if (obstacle)
        return obstacle;
    if (rough * side < LEAST_LENGTHS ||
        (own->kept_share > 1 / cosh(LEAST_LENGTHS / 2.0) && last.value > 3 * last.error))
        return TOO_LONG;
    if (own->masses.count < 2)
        return decay->group.distance_count < 3 ? TOO_LONG : TOO_NOISY;
    const double gap = relative_gap(system, works, own);
    if (gap < LEAST_GAP)
        return "the field decays nearly as the product of the other two, which is no single "
               "exponential; theirs are the lengths that matter";
    const struct mass_plateau plateau = masses_plateau(&own->masses, gap * rough);
    if (isnan(plateau.bias))
        return TOO_NOISY;

    const struct resampled *mass = &own->masses.items[plateau.index];
    const double m = mass->estimate.value, noise = mass->estimate.error;
    double narrowest = side;
    for (uint32_t axis = 0; axis < system->geometry.lattice->dimensions; axis++)
        narrowest = fmin(narrowest, system->geometry.sides[axis]);
    decay->is_of_strip = narrowest < side && narrowest * m < LEAST_LENGTHS;
    const double images =
        m * finite_size_share(system, m * (decay->is_of_strip ? side : narrowest), gap);
    const double error = hypot(noise, hypot(plateau.bias, images)),
                 length = decay->layer_spacing / m;
    if (error > LARGEST_MASS_ERROR * m)
        return images > noise ? TOO_LONG : TOO_NOISY;
    decay->length = resampled_map(mass, length, -length / m * error / noise);
    decay->statistical_error = length * noise / m;
    decay->distance = correlation_distance(plateau.index);
    return NULL;
}

static void add_group(const struct source *source, const struct axis_group *group,
                      struct decays *out)
{
    const struct system *system = source->system;
    struct decay_work works[FIELD_COUNT];
    size_t count = 0;
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        if (!system_has_field(system, field))
            continue;
        works[count] = (struct decay_work){.decay = &out->items[out->count++]};
        *works[count].decay = (struct decay){field, *group, 1 / system->geometry.lattice->momentum,
                                             .length = NO_RESAMPLED, .statistical_error = NAN};
        measure_points(source, &works[count++]);
    }
    for (size_t i = 0; i < count; i++)
        works[i].decay->reason = find_length(system, works, &works[i]);
    for (size_t i = 0; i < count; i++)
        free(works[i].masses.items);
}

void decays_analyse(const struct system *system, const struct layout *layout,
                    const struct statics *statics, struct decays *out)
{
    const struct source source = {system, layout_find(layout, &correlation_extra), statics};
    struct axis_group groups[MAX_DIMENSIONS];
    const size_t count = source.placed ? correlation_groups(&system->geometry, groups) : 0;
    *out = (struct decays){statics_total(statics)->count,
                           .items = allocate(count * FIELD_COUNT, sizeof *out->items)};
    for (size_t i = 0; i < count; i++)
        add_group(&source, &groups[i], out);
}

void decays_release(struct decays *decays)
{
    for (size_t i = 0; i < decays->count; i++)
        free(decays->items[i].points);
    free(decays->items);
}

void decays_fill(const struct run *run, const struct statics *statics, struct resampled *values,
                 struct doubts *doubts)
{
    struct decays decays;
    decays_analyse(run->system, run->layout, statics, &decays);
    const struct decay *decay = decays.items;
    for (size_t i = 0; i < run->observable_count && decays.sweeps > 0; i++) {
        const struct observable *observable = &run->observables[i];
        if (observable->placed.extra != &correlation_extra)
            continue;
        assert(decay < decays.items + decays.count && decay->field == observable->field);
        values[i] = decay->length;
        if (decay->reason)
            doubt_about(doubts, observable->name, WARNING_NO_CORRELATION_LENGTH,
                        "%s has no value: %s", observable->name, decay->reason);
        else if (decay->is_of_strip)
            doubt_about(
                doubts, observable->name, WARNING_NARROW_LATTICE,
                "%s is that of a strip of this width and not of the bulk, since the lattice "
                "is under %d such lengths across",
                observable->name, LEAST_LENGTHS);
        decay++;
    }
    decays_release(&decays);
}
