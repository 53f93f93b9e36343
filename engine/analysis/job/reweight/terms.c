#include "engine/analysis/job/reweight/terms.h"

#include <math.h>

#include "engine/analysis/job/samples.h"
#include "engine/measure/magnetization.h"

/* The field sums are the entries of x that a system without disorder uses, and then their products.
 */
enum {
    USED = SPIN_FIELDS + EXTERNAL_FIELDS,
    TERMS = USED + USED * (USED + 1) / 2,
    LEAST_SAMPLES = 16 /* fewer give no covariances worth having */
};
static const int used[USED] = {0, 1, 2, FIELD_ENERGIES, FIELD_ENERGIES + 1};

/* <a b> - <a> <b>, or 0 where only rounding is left of it. Far below a transition that rest would
 * be divided by T^2, and pass for a heat capacity. */
static double covariance_of(double product, double a, double b)
{
    const double covariance = product - a * b;
    return fabs(covariance) < 1e-12 * fabs(product) ? 0 : covariance;
}

void terms_to_moments(const double *sums, double scale, const double *origins, size_t spin_extras,
                      struct moments *moments)
{
    const double *product = sums + TERM_PRODUCTS;
    double *mean = moments->mean;
    moments->count = 1;
    for (int i = 0; i < MOMENT_COUNT; i++)
        mean[i] = i < MOMENT_BONDS ? scale * sums[TERM_MOMENTS + i] : NAN;
    for (int a = 0; a < SPIN_FIELDS; a++)
        for (int b = 0; b <= a; b++)
            moments->energy_scatter[a][b] = moments->energy_scatter[b][a] =
                covariance_of(scale * *product++, mean[MOMENT_ENERGY + a], mean[MOMENT_ENERGY + b]);
    for (int a = 0; a < SPIN_FIELDS; a++)
        mean[MOMENT_ENERGY + a] += origins[CHANNEL_ENERGY + a];
    for (size_t i = 0; i < spin_extras; i++) {
        const double value = scale * sums[TERM_EXTRAS + 2 * i],
                     square = scale * sums[TERM_EXTRAS + 2 * i + 1];
        moments->extra[i] = (struct spread){origins[CHANNEL_COUNT + i] + value,
                                            covariance_of(square, value, value)};
    }
}

size_t field_sums_width(const struct layout *layout)
{
    return layout_find(layout, &aligned_extra) ? TERMS : 0;
}

void field_sums_list(struct vector deviation, double *terms)
{
    double *product = terms + USED;
    for (int a = 0; a < USED; a++) {
        terms[a] = deviation.of[used[a]];
        for (int b = 0; b <= a; b++)
            *product++ = terms[a] * terms[b];
    }
}

static void set_covariances(const double *means, struct energy_spread *spread)
{
    const double *product = means + USED;
    for (int a = 0; a < USED; a++)
        for (int b = 0; b <= a; b++)
            spread->covariance[used[a]].of[used[b]] = spread->covariance[used[b]].of[used[a]] =
                covariance_of(*product++, means[a], means[b]);
}

struct energy_spread field_sums_evaluate(const double *means, struct vector origin,
                                         const struct system *system, const struct layout *layout,
                                         struct moments *moments)
{
    struct energy_spread spread = {theta_of(system), .mean = origin};
    for (int a = 0; a < USED; a++)
        spread.mean.of[used[a]] += means[a];
    set_covariances(means, &spread);
    const struct linear_energy energy = linear_energy_of(system);
    moments->extra[layout_find(layout, &field_hamiltonian_extra)->offset] =
        (struct spread){energy.constant + vector_dot(energy.slopes, spread.mean),
                        pow(energy_deviation(&spread, energy.slopes), 2)};
    return spread;
}

struct summing {
    const struct layout *layout;
    struct vector origin;
    double sums[TERMS];
};

static void add_sample(void *context, size_t replica, const struct sample *sample)
{
    (void)replica;
    struct summing *summing = context;
    double terms[TERMS];
    field_sums_list(vector_add(energies_of(summing->layout, sample), -1, summing->origin), terms);
    for (int i = 0; i < TERMS; i++)
        summing->sums[i] += terms[i];
}

bool field_spread_complete(const struct series *series, const struct layout *layout,
                           struct energy_spread *spread, struct error *error)
{
    const double count = (double)series_length(series);
    if (field_sums_width(layout) == 0 || count < LEAST_SAMPLES)
        return true;
    struct summing summing = {layout, .origin = spread->mean};
    if (!samples_walk(series, layout, add_sample, &summing, error))
        return false;
    for (int i = 0; i < TERMS; i++)
        summing.sums[i] /= count;
    set_covariances(summing.sums, spread);
    return true;
}
