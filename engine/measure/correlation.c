#include "engine/measure/correlation.h"

#include "engine/measure/layers.h"

/* Up to this distance G uses every pair of sites. Further apart, neighbouring pairs say much the
 * same, so it uses those that start in about this many evenly spaced layers. */
enum { BASE_LAYERS = 32 };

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

static field_set fields(const struct system *system)
{
    return system_is_potts(system) ? 1U << FIELD_SIGMA : (1U << SPIN_FIELDS) - 1;
}

struct scratch {
    struct layers layers;
    int32_t *counts;               /* for each layer */
    int64_t (*walls)[SPIN_FIELDS]; /* for each distance */
};

static void *lay_out(const struct system *system, struct arena *arena)
{
    struct axis_group groups[MAX_DIMENSIONS] = {0};
    correlation_groups(&system->geometry, groups);
    struct scratch *home = arena_take(arena, 1, sizeof *home), scratch = {0};
    layers_lay_out(&scratch.layers, system, arena);
    scratch.counts = arena_take(arena, 2 * groups->side, sizeof *scratch.counts);
    scratch.walls = arena_take(arena, groups->distance_count, sizeof *scratch.walls);
    if (home)
        *home = scratch;
    return home;
}

/* The measurement of one axis. */
struct axis_pass {
    const struct system *system;
    const struct layer_kernel *kernel;
    const struct axis_group *group;
    const struct placed_extra *placed;
    struct scratch *scratch;
    double *out;
};

/* How many layers have a partner at this distance. */
static size_t layer_pairs(const struct axis_group *group, size_t distance)
{
    return group->side - (group->boundary == BOUNDARY_OPEN ? distance : 0);
}

/* Adds this axis's share of a channel, from each field's sum over so many terms. */
static void add_channel(const struct axis_pass *pass, size_t channel,
                        const double sums[SPIN_FIELDS], size_t terms)
{
    const double share = 1 / ((double)terms * count_bits(pass->group->axes));
    double *out = pass->out + pass->group->channel + channel;
    for (size_t field = 0; pass->placed->fields >> field & 1; field++)
        out[field * pass->placed->width] += share * sums[field];
}

static void measure_pairs(const struct axis_pass *pass)
{
    const struct layers *layers = &pass->scratch->layers;
    const struct axis_group *group = pass->group;
    for (size_t i = 0; i < group->distance_count; i++) {
        const size_t distance = correlation_distance(i), end = layer_pairs(group, distance);
        /* Near an open end the layers differ, so a few could not stand for all. */
        const size_t stride =
            distance <= BASE_LAYERS || group->boundary == BOUNDARY_OPEN ? 1 : end / BASE_LAYERS;
        const size_t pairs = howmany(end, stride) * layers->layering.sites;
        struct sample products;
        measure_energies(pass->system, pairs, pass->kernel->compare(layers, distance, stride, end),
                         &products);
        add_channel(pass, i, products.channel + CHANNEL_ENERGY, pairs);
    }
}

/* Adds to a field's `walls` the products of two layers' counts of one state; or, if that is the -1
 * of an Ising field, of their magnetizations. */
static void add_products(const struct axis_pass *pass, struct joint_state state, bool is_ising,
                         enum field field)
{
    const struct scratch *scratch = pass->scratch;
    const struct layering *layering = &scratch->layers.layering;
    int32_t *counts = scratch->counts;
    pass->kernel->count(&scratch->layers, state, counts);
    for (size_t layer = 0; is_ising && layer < layering->extended_count; layer++)
        counts[layer] = (int32_t)layering->sites - 2 * counts[layer];
    for (size_t i = 0; i < pass->group->distance_count; i++) {
        const size_t distance = correlation_distance(i);
        scratch->walls[i][field] +=
            pass->kernel->dot(counts, counts + distance, layer_pairs(pass->group, distance));
    }
}

/* Between two layers, the products of their counts are the pairs of sites that agree. The sums over
 * those pairs then follow as the energies do from the broken bonds. */
static void measure_walls_by_state(const struct axis_pass *pass)
{
    const uint32_t *states = pass->system->states;
    for (uint32_t sigma = 0; sigma < states[0]; sigma++)
        add_products(pass, (struct joint_state){{sigma, ANY_STATE}}, false, FIELD_SIGMA);
    for (uint32_t tau = 0; states[1] > 1 && tau < states[1]; tau++) {
        add_products(pass, (struct joint_state){{ANY_STATE, tau}}, false, FIELD_TAU);
        for (uint32_t sigma = 0; sigma < states[0]; sigma++)
            add_products(pass, (struct joint_state){{sigma, tau}}, false, FIELD_SIGMA_TAU);
    }
    const size_t sites = pass->scratch->layers.layering.sites;
    for (size_t i = 0; i < pass->group->distance_count; i++) {
        int64_t *walls = pass->scratch->walls[i];
        const size_t pairs = layer_pairs(pass->group, correlation_distance(i)) * sites * sites;
        const struct broken_bonds broken = {
            pairs - (uint64_t)walls[FIELD_SIGMA], pairs - (uint64_t)walls[FIELD_TAU],
            pairs - (uint64_t)(walls[FIELD_SIGMA] + walls[FIELD_TAU] - walls[FIELD_SIGMA_TAU])};
        struct sample products;
        measure_energies(pass->system, pairs, broken, &products);
        add_channel(pass, pass->group->distance_count + i, products.channel + CHANNEL_ENERGY,
                    pairs / sites);
    }
}

/* With two states, one count gives a layer's magnetization. */
static void measure_ising_walls(const struct axis_pass *pass)
{
    const struct joint_state negative[SPIN_FIELDS] = {
        {{1, ANY_STATE}}, {{ANY_STATE, 1}}, UNEQUAL_STATES};
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++)
        if (pass->placed->fields >> field & 1)
            add_products(pass, negative[field], true, field);
    for (size_t i = 0; i < pass->group->distance_count; i++) {
        const int64_t *walls = pass->scratch->walls[i];
        add_channel(pass, pass->group->distance_count + i,
                    (double[]){(double)walls[0], (double)walls[1], (double)walls[2]},
                    layer_pairs(pass->group, correlation_distance(i)) *
                        pass->scratch->layers.layering.sites);
    }
}

static void measure(const struct configuration *configuration, const struct placed_extra *placed,
                    void *memory, double *out)
{
    const struct system *system = configuration->system;
    struct scratch *scratch = memory;
    struct axis_group groups[MAX_DIMENSIONS];
    memset(out, 0, placed_channels(placed) * sizeof *out);
    for (size_t i = 0, count = correlation_groups(&system->geometry, groups); i < count; i++) {
        const struct axis_pass pass = {
            system, layer_kernel_for(configuration->isa), &groups[i], placed, scratch, out};
        for (uint32_t axes = groups[i].axes; axes; axes &= axes - 1) {
            scratch->layers.layering =
                layering_of(&system->geometry, (uint32_t)__builtin_ctz(axes));
            pass.kernel->stack(&scratch->layers, configuration->planes);
            measure_pairs(&pass);
            memset(scratch->walls, 0, groups[i].distance_count * sizeof *scratch->walls);
            if (MAX(system->states[0], system->states[1]) == 2)
                measure_ising_walls(&pass);
            else
                measure_walls_by_state(&pass);
        }
    }
}

const struct extra correlation_extra = {
    .name = "correlation",
    .kind = EXTRA_MEAN_ONLY,
    .width = width,
    .fields = fields,
    .lay_out = lay_out,
    .measure = measure,
    .needs = NEEDS_PLANES,
    .quantities = (const struct quantity[]){{"correlation_length", .family = PER_FIELD}, {0}},
};
