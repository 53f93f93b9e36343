#include "engine/measure/quantities.h"

#include <math.h>

#include "engine/measure/hamiltonian.h"

static double mean_of(const struct averages *averages, enum moment_group group)
{
    return field_mean(averages->field, averages->moments->mean + group);
}

static double per_site(const struct averages *averages, double sum)
{
    return sum / (double)system_sites(averages->system);
}

static double per_bond(const struct averages *averages, double sum)
{
    return sum / (double)system_bonds(averages->system);
}

/* The mean product of the field at the two ends of a bond, (4.15). */
static double energy(const struct averages *averages)
{
    return per_bond(averages, mean_of(averages, MOMENT_ENERGY));
}

static double energy_covariance(const struct averages *averages, enum field a, enum field b)
{
    return per_bond(averages, moments_energy_covariance(averages->moments, a, b));
}

/* The variance of the sum of those products, per bond, (4.16). */
static double specific_heat(const struct averages *averages)
{
    return energy_covariance(averages, averages->field, averages->field);
}

/* <M^2> / V, with nothing subtracted, (4.14). */
static double chi(const struct averages *averages)
{
    return per_site(averages, mean_of(averages, MOMENT_M2));
}

/* The same at the smallest momentum, (4.18). */
static double f(const struct averages *averages)
{
    return per_site(averages, mean_of(averages, MOMENT_F));
}

static double xi(const struct averages *averages)
{
    return geometry_correlation_length(&averages->system->geometry,
                                       mean_of(averages, MOMENT_M2) / mean_of(averages, MOMENT_F));
}

static double cumulant(double m2, double m4)
{
    return 1 - m4 / (3 * m2 * m2);
}

static double binder(const struct averages *averages)
{
    return cumulant(mean_of(averages, MOMENT_M2), mean_of(averages, MOMENT_M4));
}

static double abs_magnetization(const struct averages *averages)
{
    return per_site(averages, mean_of(averages, MOMENT_ABS_M));
}

/* (<M^2> - <|M|>^2) / V, which peaks near a transition and stays finite in an ordered phase. */
static double connected_chi(const struct averages *averages)
{
    const double m = mean_of(averages, MOMENT_ABS_M);
    return per_site(averages, mean_of(averages, MOMENT_M2) - m * m);
}

static double staggered_chi(const struct averages *averages)
{
    return per_site(averages, mean_of(averages, MOMENT_STAGGERED_M2));
}

static double staggered_binder(const struct averages *averages)
{
    return cumulant(mean_of(averages, MOMENT_STAGGERED_M2), mean_of(averages, MOMENT_STAGGERED_M4));
}

/* The share of the bonds that the direct algorithm occupies, (A.2). */
static double bonds(const struct averages *averages)
{
    return per_bond(averages, mean_of(averages, MOMENT_BONDS));
}

static double log_slope(const struct averages *averages, enum moment_group group)
{
    return field_mean(averages->field, averages->slopes + group) / mean_of(averages, group);
}

static double log_chi_derivative(const struct averages *averages)
{
    return log_slope(averages, MOMENT_M2);
}

static double log_staggered_chi_derivative(const struct averages *averages)
{
    return log_slope(averages, MOMENT_STAGGERED_M2);
}

/* xi is the square root of chi / F - 1, times a constant. */
static double log_xi_derivative(const struct averages *averages)
{
    const double f_over_chi = mean_of(averages, MOMENT_F) / mean_of(averages, MOMENT_M2);
    const double of_ratio = log_slope(averages, MOMENT_M2) - log_slope(averages, MOMENT_F);
    return f_over_chi < 1 ? of_ratio / (2 * (1 - f_over_chi)) : NAN;
}

static double binder_derivative(const struct averages *averages)
{
    return (1 - binder(averages)) *
           (2 * log_slope(averages, MOMENT_M2) - log_slope(averages, MOMENT_M4));
}

static double staggered_binder_derivative(const struct averages *averages)
{
    return (1 - staggered_binder(averages)) * (2 * log_slope(averages, MOMENT_STAGGERED_M2) -
                                               log_slope(averages, MOMENT_STAGGERED_M4));
}

double larger_eigenvalue(double a, double b, double c)
{
    return (a + c) / 2 + sqrt((a - c) * (a - c) / 4 + b * b);
}

/* The covariance matrix of the energies of omega and sigma tau, (4.24). */
struct heat_matrix {
    double omega, mixed, sigma_tau, max;
};

static struct heat_matrix heat_matrix(const struct averages *averages)
{
    struct heat_matrix c = {
        .omega = energy_covariance(averages, FIELD_OMEGA, FIELD_OMEGA),
        .mixed = energy_covariance(averages, FIELD_OMEGA, FIELD_SIGMA_TAU),
        .sigma_tau = energy_covariance(averages, FIELD_SIGMA_TAU, FIELD_SIGMA_TAU),
    };
    c.max = larger_eigenvalue(c.omega, c.mixed, c.sigma_tau);
    return c;
}

static double specific_heat_max(const struct averages *averages)
{
    return heat_matrix(averages).max;
}

static double specific_heat_min(const struct averages *averages)
{
    const struct heat_matrix c = heat_matrix(averages);
    return fmax(c.omega + c.sigma_tau - c.max, 0);
}

/* The a for which (1, a) is the eigenvector of the smaller eigenvalue, and (a, -1) that of the
 * larger, (4.25). It is taken from the row with less cancellation. */
static double specific_heat_direction(const struct averages *averages)
{
    const struct heat_matrix c = heat_matrix(averages);
    return c.omega > c.sigma_tau ? (c.sigma_tau - c.max) / c.mixed : c.mixed / (c.omega - c.max);
}

static bool has_momentum(const struct system *system)
{
    return geometry_has_momentum(&system->geometry);
}

static bool has_two_fields(const struct system *system)
{
    return !system_is_potts(system);
}

/* Exports list the observables in this order, so new ones go at the end. */
const struct quantity basic_quantities[] = {
    {"energy", energy, .channel = CHANNEL_ENERGY, .power = 1},
    {"specific_heat", specific_heat, .family = PER_FIELD},
    {"chi", chi, .channel = CHANNEL_MAGNETIZATION, .power = 2},
    {"f", f, .exists = has_momentum},
    {"xi", xi, has_momentum, .needs_zero_field = true},
    {"binder", binder, .family = PER_FIELD},
    {"abs_magnetization", abs_magnetization, .family = PER_FIELD},
    {"staggered_chi", staggered_chi, system_is_bipartite, .channel = CHANNEL_STAGGERED, .power = 2},
    {"staggered_binder", staggered_binder, .exists = system_is_bipartite},
    {"specific_heat_max", specific_heat_max, has_two_fields, .family = SINGLE},
    {"specific_heat_min", specific_heat_min, has_two_fields, .family = SINGLE},
    {"specific_heat_direction", specific_heat_direction, has_two_fields, .family = SINGLE},
    {"bonds", bonds, .family = PER_BOND_COUNT, .channel = CHANNEL_BONDS, .power = 1},
    {"li_sokal_ratio", .family = SINGLE},
    {"internal_energy", uniform_internal_energy, system_has_uniform_couplings, .family = SINGLE,
     .needs_zero_field = true},
    {"heat_capacity", uniform_heat_capacity, system_has_uniform_couplings, .family = SINGLE,
     .needs_zero_field = true},
    {"connected_chi", connected_chi, .is_thermal_variance = true, .needs_zero_field = true},
    {"log_chi_derivative", log_chi_derivative, .is_derivative = true},
    {"log_xi_derivative", log_xi_derivative, has_momentum, .is_derivative = true,
     .needs_zero_field = true},
    {"binder_derivative", binder_derivative, .is_derivative = true},
    {"staggered_log_chi_derivative", log_staggered_chi_derivative, has_staggered_series,
     .is_derivative = true},
    {"staggered_binder_derivative", staggered_binder_derivative, has_staggered_series,
     .is_derivative = true},
    {0},
};
