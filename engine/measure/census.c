#include "engine/measure/census.h"

#include <string.h>

#include "engine/measure/hamiltonian.h"

field_set census_fields(const struct system *system)
{
    enum field fields[2];
    system_fundamental_fields(system, fields);
    return 1U << fields[0] | (system_is_potts(system) ? 0 : 1U << fields[1]);
}

enum field census_held_field(const struct system *system, enum field moving)
{
    enum field fields[2];
    system_fundamental_fields(system, fields);
    return fields[moving == fields[0]];
}

bool census_check(const struct system *system, struct error *error)
{
    if (geometry_has_boundary(&system->geometry, BOUNDARY_ANTIPERIODIC))
        return FAIL(error, ERROR_INVALID,
                    "across an antiperiodic boundary, clusters join opposite spins, so their sizes "
                    "do not measure chi");
    if (!system_is_ferromagnetic(system))
        return FAIL(error, ERROR_INVALID,
                    "clusters measure correlations only where every bond is ferromagnetic%s; here "
                    "some would join opposite spins",
                    system_is_potts(system) ? ""
                                            : ", which needs two of J, Jp and K to be at least as "
                                              "large as the size of the third");
    return true;
}

static double per_site(const struct averages *averages, size_t channel)
{
    return averages_of_field(averages, channel) / (double)system_sites(averages->system);
}

/* Gives each field the first of its `channels`, as many as the job has. */
static void put_channels(const struct placed_extra *placed, enum field field,
                         const double *channels, double *out)
{
    if (placed->fields >> field & 1)
        memcpy(out + placed_offset(placed, field) - placed->offset, channels,
               placed->width * sizeof *channels);
}

enum { SQUARES, LARGEST, SIZE_CHANNELS };

static size_t sizes_width(const struct layout_request *request)
{
    return request->measures[MEASURE_CLUSTERS] ? SIZE_CHANNELS : 0;
}

static void measure_sizes(const struct configuration *configuration,
                          const struct placed_extra *placed, void *scratch, double *out)
{
    (void)scratch;
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++) {
        const struct census *census = &configuration->clusters[field];
        put_channels(placed, field, (double[]){(double)census->squares, (double)census->largest},
                     out);
    }
}

static double cluster_chi(const struct averages *averages)
{
    return per_site(averages, SQUARES);
}

static double largest_cluster(const struct averages *averages)
{
    return per_site(averages, LARGEST);
}

const struct extra cluster_sizes_extra = {
    .channel_names = (const char *const[]){"cluster_squares", "largest_cluster"},
    .kind = EXTRA_OF_BONDS,
    .width = sizes_width,
    .fields = census_fields,
    .measure = measure_sizes,
    .needs = NEEDS_CLUSTERS,
    .quantities =
        (const struct quantity[]){{"cluster_chi", cluster_chi, .family = PER_FIELD},
                                  {"largest_cluster", largest_cluster, .family = PER_FIELD},
                                  {0}},
};

/* Each exists only where the one before does. */
enum { ALONG_ANY, ALONG_X, ALONG_ALL };

static bool has_periodic_axis(const struct system *system)
{
    return geometry_has_boundary(&system->geometry, BOUNDARY_PERIODIC);
}

static bool has_periodic_x(const struct system *system)
{
    return has_periodic_axis(system) && system->geometry.boundaries[0] == BOUNDARY_PERIODIC;
}

static bool is_periodic(const struct system *system)
{
    return geometry_is_periodic(&system->geometry);
}

static size_t wrapping_width(const struct layout_request *request)
{
    const struct system *system = request->system;
    if (!request->measures[MEASURE_CLUSTERS])
        return 0;
    return (size_t)has_periodic_axis(system) + has_periodic_x(system) + is_periodic(system);
}

static void measure_wrapping(const struct configuration *configuration,
                             const struct placed_extra *placed, void *scratch, double *out)
{
    (void)scratch;
    const uint32_t all = (1U << configuration->system->geometry.lattice->dimensions) - 1;
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++) {
        const uint32_t axes = configuration->clusters[field].wrapped_axes;
        put_channels(placed, field, (double[]){axes != 0, axes & 1, axes == all}, out);
    }
}

static double wrapping_x(const struct averages *averages)
{
    return averages_of_field(averages, ALONG_X);
}

static double wrapping_any(const struct averages *averages)
{
    return averages_of_field(averages, ALONG_ANY);
}

static double wrapping_all(const struct averages *averages)
{
    return averages_of_field(averages, ALONG_ALL);
}

const struct extra wrapping_extra = {
    .channel_names = (const char *const[]){"wrapping_any", "wrapping_x", "wrapping_all"},
    .kind = EXTRA_OF_BONDS,
    .width = wrapping_width,
    .fields = census_fields,
    .measure = measure_wrapping,
    .needs = NEEDS_CLUSTERS,
    .quantities = (const struct quantity[]){{"wrapping_x", wrapping_x, .exists = has_periodic_x},
                                            {"wrapping_any", wrapping_any, .family = PER_FIELD},
                                            {"wrapping_all", wrapping_all, .exists = is_periodic},
                                            {0}},
};

static size_t bonds_width(const struct layout_request *request)
{
    if (!request->measures[MEASURE_CLUSTERS] || !system_has_uniform_couplings(request->system))
        return 0;
    return system_is_potts(request->system) ? 1 : 3;
}

static void measure_bonds(const struct configuration *configuration,
                          const struct placed_extra *placed, void *scratch, double *out)
{
    (void)scratch;
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++) {
        const struct census *census = &configuration->clusters[field];
        put_channels(placed, field,
                     (double[]){(double)census->bonds[0], (double)census->bonds[1],
                                (double)census->held_broken},
                     out);
    }
}

const struct extra cluster_bonds_extra = {
    .channel_names = (const char *const[]){"cluster_bonds", "cluster_bonds_on_walls", "held_walls"},
    .kind = EXTRA_OF_BONDS,
    .width = bonds_width,
    .fields = census_fields,
    .measure = measure_bonds,
    .needs = NEEDS_CLUSTERS,
};
