#include "engine/measure/correlation.h"

#include "engine/measure/layers.h"

/* Up to this distance G uses every pair of sites. Further apart, neighbouring pairs say much the
 * same, so it uses those that start in about this many evenly spaced layers. */
enum { BASE_LAYERS = 16 };

size_t correlation_distance(size_t index)
{
    if (index <= DENSE_DISTANCES)
        return index;
    const size_t beyond = index - DENSE_DISTANCES;
    const size_t octave = (size_t)DENSE_DISTANCES << beyond / OCTAVE_DISTANCES;
    return octave + beyond % OCTAVE_DISTANCES * (octave / OCTAVE_DISTANCES);
}

size_t correlation_groups(const struct geometry *geometry, struct axis_group out[MAX_DIMENSIONS])
{
    size_t count = 0;
    for (uint32_t axis = 0; axis < geometry->lattice->dimensions; axis++) {
        const struct axis_group own = {0, geometry->sides[axis], geometry->boundaries[axis], 0, 0};
        size_t place = 0;
        while (place < count &&
               (out[place].side != own.side || out[place].boundary != own.boundary))
            place++;
        if (place == count) {
            for (count++; place > 0 && out[place - 1].side < own.side; place--)
                out[place] = out[place - 1];
            out[place] = own;
        }
        out[place].axes |= 1U << axis;
    }
    for (size_t i = 0, channel = 0; i < count; i++) {
        out[i].distance_count = MIN(out[i].side / 2, DENSE_DISTANCES);
        while (correlation_distance(out[i].distance_count) <= out[i].side / 2)
            out[i].distance_count++;
        out[i].channel = channel;
        channel += 2 * out[i].distance_count;
    }
    return count;
}

static size_t width(const struct layout_request *request)
{
    if (!request->measures[MEASURE_CORRELATION] || !request->system->geometry.lattice)
        return 0;
    struct axis_group groups[MAX_DIMENSIONS] = {0};
    const struct axis_group *last =
        groups + correlation_groups(&request->system->geometry, groups) - 1;
    return last->channel + 2 * last->distance_count;
}

/* The sums at one distance, over the axes of a group. */
struct distance_sums {
    size_t distance;
    size_t layer_pairs;          /* how many layers have a partner so far on */
    size_t stride;               /* between those that G uses */
    struct broken_bonds unequal; /* among their sites */
    int64_t walls[SPIN_FIELDS];  /* see add_walls */
};

struct scratch {
    struct layers layers;
    size_t group_count;
    struct axis_group groups[MAX_DIMENSIONS];
    struct distance_sums *sums[MAX_DIMENSIONS];
};

static struct distance_sums sums_at(const struct axis_group *group, size_t distance)
{
    /* Near an open end the layers differ, so a few could not stand for all. */
    const bool is_open = group->boundary == BOUNDARY_OPEN;
    return (struct distance_sums){
        distance, group->side - (is_open ? distance : 0),
        .stride = distance <= BASE_LAYERS || is_open ? 1 : group->side / BASE_LAYERS};
}

static void *lay_out(const struct system *system, struct arena *arena)
{
    struct scratch *home = arena_take(arena, 1, sizeof *home), scratch = {0};
    layers_lay_out(&scratch.layers, system, arena);
    scratch.group_count = correlation_groups(&system->geometry, scratch.groups);
    for (size_t group = 0; group < scratch.group_count; group++) {
        const size_t count = scratch.groups[group].distance_count;
        scratch.sums[group] = arena_take(arena, count, sizeof(struct distance_sums));
        for (size_t i = 0; home && i < count; i++)
            scratch.sums[group][i] = sums_at(&scratch.groups[group], correlation_distance(i));
    }
    if (home)
        *home = scratch;
    return home;
}

/* The work on one group of axes. */
struct pass {
    const struct system *system;
    const struct layer_kernel *kernel;
    struct layers *layers;
    struct distance_sums *sums, *end;
};

static bool has_two_states(const struct system *system)
{
    return MAX(system->states[0], system->states[1]) == 2;
}

static void add_pairs(const struct pass *pass)
{
    for (struct distance_sums *at = pass->sums + 1; at < pass->end; at++) {
        const struct broken_bonds unequal =
            pass->kernel->compare(pass->layers, at->distance, at->stride, at->layer_pairs);
        at->unequal.sigma += unequal.sigma;
        at->unequal.tau += unequal.tau;
        at->unequal.both += unequal.both;
    }
}

static void add_products(const struct pass *pass, enum field field, struct joint_state state)
{
    if (has_two_states(pass->system))
        pass->kernel->count(pass->layers, state, (int32_t)pass->layers->layering.sites, -2);
    else
        pass->kernel->count(pass->layers, state, 0, 1);
    for (struct distance_sums *at = pass->sums; at < pass->end; at++)
        at->walls[field] += pass->kernel->correlate(pass->layers, at->distance, at->layer_pairs);
}

/* With two states, `walls` sums the products of two layers' magnetizations. With more it sums those
 * of their counts of each state, which gives the pairs of their sites that agree in sigma, in tau
 * and in both. */
static void add_walls(const struct pass *pass)
{
    const uint32_t *states = pass->system->states, first = has_two_states(pass->system);
    for (uint32_t sigma = first; sigma < states[0]; sigma++)
        add_products(pass, FIELD_SIGMA, (struct joint_state){{sigma, ANY_STATE}});
    for (uint32_t tau = first; states[1] > 1 && tau < states[1]; tau++) {
        add_products(pass, FIELD_TAU, (struct joint_state){{ANY_STATE, tau}});
        for (uint32_t sigma = first; sigma < states[0]; sigma++)
            add_products(pass, FIELD_SIGMA_TAU,
                         first ? UNEQUAL_STATES : (struct joint_state){{sigma, tau}});
    }
}

/* The sum of each field's products over so many pairs of sites is found as its energy is. */
static void put_products(const struct system *system, uint64_t pairs, struct broken_bonds unequal,
                         double out[SPIN_FIELDS])
{
    struct sample sample;
    measure_energies(system, pairs, unequal, &sample);
    memcpy(out, sample.channel + CHANNEL_ENERGY, SPIN_FIELDS * sizeof *out);
}

static void put_walls(const struct system *system, uint64_t pairs, const int64_t walls[SPIN_FIELDS],
                      double out[SPIN_FIELDS])
{
    for (int field = 0; field < SPIN_FIELDS; field++)
        out[field] = (double)walls[field];
    if (has_two_states(system))
        return;
    const uint64_t sigma = pairs - (uint64_t)walls[FIELD_SIGMA];
    put_products(
        system, pairs,
        (struct broken_bonds){sigma, pairs - (uint64_t)walls[FIELD_TAU],
                              sigma - (uint64_t)(walls[FIELD_TAU] - walls[FIELD_SIGMA_TAU])},
        out);
}

/* Fills the group's channels, and clears its sums for the next sweep. */
static void put_channels(const struct pass *pass, const struct axis_group *group,
                         const struct placed_extra *placed, double *out)
{
    const size_t layer_sites = pass->layers->layering.sites,
                 sites = layer_sites * count_bits(group->axes);
    for (struct distance_sums *at = pass->sums; at < pass->end; at++, out++) {
        const size_t pairs = howmany(at->layer_pairs, at->stride) * sites,
                     terms = at->layer_pairs * sites;
        double points[SPIN_FIELDS], walls[SPIN_FIELDS];
        put_products(pass->system, pairs, at->unequal, points);
        put_walls(pass->system, terms * layer_sites, at->walls, walls);
        for (size_t field = 0; field < SPIN_FIELDS && placed->fields >> field & 1; field++) {
            out[field * placed->width] = points[field] / (double)pairs;
            out[field * placed->width + group->distance_count] = walls[field] / (double)terms;
        }
        *at = (struct distance_sums){at->distance, at->layer_pairs, .stride = at->stride};
    }
}

static void measure(const struct configuration *configuration, const struct placed_extra *placed,
                    void *memory, double *out)
{
    const struct system *system = configuration->system;
    struct scratch *scratch = memory;
    for (size_t i = 0; i < scratch->group_count; i++) {
        const struct axis_group *group = &scratch->groups[i];
        const struct pass pass = {system, layer_kernel_for(configuration->isa), &scratch->layers,
                                  scratch->sums[i], scratch->sums[i] + group->distance_count};
        for (uint32_t axes = group->axes; axes; axes &= axes - 1) {
            pass.layers->layering = layering_of(&system->geometry, (uint32_t)__builtin_ctz(axes));
            pass.kernel->stack(pass.layers, configuration->planes);
            add_pairs(&pass);
            add_walls(&pass);
        }
        put_channels(&pass, group, placed, out + group->channel);
    }
}

const struct extra correlation_extra = {
    .name = "correlation",
    .kind = EXTRA_MEAN_ONLY,
    .width = width,
    .fields = distinct_fields,
    .lay_out = lay_out,
    .measure = measure,
    .needs = NEEDS_PLANES,
    .quantities = (const struct quantity[]){{"correlation_length", .family = PER_FIELD}, {0}},
};
