#include "engine/analysis/study/catalogue.h"

#include <stdio.h>
#include <string.h>

const char *const result_class_names[RESULT_CLASS_COUNT] = {"observable", "time", "exponent",
                                                            "derived_exponent", "place"};

static struct estimate tau_int_of(const struct results_summary *job)
{
    return job->tau_int.estimate;
}

static struct estimate tau_exp_of(const struct results_summary *job)
{
    const struct tau_exp *decay = &job->tau_exp;
    return decay->preferred >= 0 ? decay->fits[decay->preferred].tau : NO_ESTIMATE;
}

static struct estimate tau_ratio_of(const struct results_summary *job)
{
    return job->tau_exp.ratio;
}

static struct estimate slow_tau_of(const struct results_summary *job)
{
    return slow_mode_tau(&job->variational.mode);
}

static struct estimate slow_ratio_of(const struct results_summary *job)
{
    return job->variational.ratio;
}

/* The error of a reciprocal is far from symmetric unless it is a small share of the value. */
static struct estimate nu_of(struct estimate inverse, double dimensions)
{
    (void)dimensions;
    return inverse.error < 0.2 * inverse.value
               ? (struct estimate){1 / inverse.value,
                                   inverse.error / (inverse.value * inverse.value)}
               : NO_ESTIMATE;
}

static struct estimate eta_of(struct estimate gamma_over_nu, double dimensions)
{
    (void)dimensions;
    return (struct estimate){2 - gamma_over_nu.value, gamma_over_nu.error};
}

const struct result catalogue[] = {
    {RESULT_OBSERVABLE, "energy", "E", "E", "energy", .scaling = SCALING_SMOOTH},
    {RESULT_OBSERVABLE, "specific_heat", "C_H", "C_H", "specific heat", .scaling = SCALING_HEAT},
    {RESULT_OBSERVABLE, "chi", "χ", "\\chi", "susceptibility", .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "f", "F", "F", "structure factor", .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "xi", "ξ", "\\xi", "correlation length", .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "binder", "U", "U", "Binder cumulant", .scaling = SCALING_CONSTANT},
    {RESULT_OBSERVABLE, "abs_magnetization", "|m|", "|m|", "magnetization",
     .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "staggered_chi", "χ_stag", "\\chi_{\\mathrm{stag}}",
     "staggered susceptibility", .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "staggered_binder", "U_stag", "U_{\\mathrm{stag}}",
     "staggered Binder cumulant", .scaling = SCALING_CONSTANT},
    {RESULT_OBSERVABLE, "specific_heat_max", "C_H,max", "C_{H,\\max}", "larger specific heat",
     .scaling = SCALING_HEAT},
    {RESULT_OBSERVABLE, "specific_heat_min", "C_H,min", "C_{H,\\min}", "smaller specific heat",
     .scaling = SCALING_SMOOTH},
    {RESULT_OBSERVABLE, "specific_heat_direction", "a", "a",
     "direction of the marginal eigenvector", .scaling = SCALING_SMOOTH},
    {RESULT_OBSERVABLE, "bonds_m", "M", "\\mathcal{M}", "bonds m", .scaling = SCALING_SMOOTH},
    {RESULT_OBSERVABLE, "bonds_n", "N", "\\mathcal{N}", "bonds n", .scaling = SCALING_SMOOTH},
    {RESULT_OBSERVABLE, "bonds_o", "O", "\\mathcal{O}", "bonds o", .scaling = SCALING_SMOOTH},
    {RESULT_OBSERVABLE, "li_sokal_ratio", "τ_int / C_H", "\\tau_{\\mathrm{int},\\mathcal{E}}/C_H",
     "Li–Sokal ratio", .scaling = SCALING_SMOOTH},
    {RESULT_OBSERVABLE, "internal_energy", "⟨H⟩/V", "\\langle H\\rangle/V", "internal energy",
     .scaling = SCALING_SMOOTH},
    {RESULT_OBSERVABLE, "heat_capacity", "C/V", "C/V", "heat capacity", .scaling = SCALING_HEAT},
    {RESULT_OBSERVABLE, "connected_chi", "χ_conn", "\\chi_{\\mathrm{conn}}",
     "connected susceptibility", .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "magnetization", "m", "m", "magnetization along the field",
     .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "longitudinal_chi", "χ_long", "\\chi_{\\mathrm{long}}",
     "susceptibility along the field", .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "cluster_chi", "χ_cl", "\\chi_{\\mathrm{cl}}",
     "susceptibility from clusters", .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "largest_cluster", "P_max", "|C|_{\\max}/V", "largest cluster",
     .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "wrapping_x", "R_x", "R_x", "wraps along x", .scaling = SCALING_CONSTANT},
    {RESULT_OBSERVABLE, "wrapping_any", "R_any", "R_{\\mathrm{any}}", "wraps along any axis",
     .scaling = SCALING_CONSTANT},
    {RESULT_OBSERVABLE, "wrapping_all", "R_all", "R_{\\mathrm{all}}", "wraps along all axes",
     .scaling = SCALING_CONSTANT},
    {RESULT_OBSERVABLE, "correlation_length", "ξ_exp", "\\xi_{\\exp}",
     "correlation length from the decay", .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "log_chi_derivative", "∂ ln χ", "\\partial\\ln\\chi", "by ln(1/T)",
     .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "log_xi_derivative", "∂ ln ξ", "\\partial\\ln\\xi", "by ln(1/T)",
     .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "binder_derivative", "∂U", "\\partial U", "by ln(1/T)",
     .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "staggered_log_chi_derivative", "∂ ln χ_stag",
     "\\partial\\ln\\chi_{\\mathrm{stag}}", "by ln(1/T)", .scaling = SCALING_POWER},
    {RESULT_OBSERVABLE, "staggered_binder_derivative", "∂U_stag", "\\partial U_{\\mathrm{stag}}",
     "by ln(1/T)", .scaling = SCALING_POWER},

    {RESULT_TIME, "tau_int", "τ_int", "\\tau_{\\mathrm{int},\\mathcal{E}}",
     "integrated autocorrelation time of the leading energy", HAS_TIMES, .read = tau_int_of},
    {RESULT_TIME, "tau_exp", "τ_exp", "\\tau_{\\mathrm{exp},\\mathcal{E}}",
     "exponential autocorrelation time of the leading energy", HAS_TIMES, .read = tau_exp_of},
    {RESULT_TIME, "tau_int_over_tau_exp", "τ_int / τ_exp",
     "\\tau_{\\mathrm{int}}/\\tau_{\\mathrm{exp}}", "ratio of the two times", HAS_TIMES, TAU_EXP,
     .read = tau_ratio_of},
    {RESULT_TIME, "tau_variational", "τ_var", "\\tau_{\\mathrm{var}}",
     "decay time of the slowest mode", HAS_SLOW_MODE, .read = slow_tau_of},
    {RESULT_TIME, "li_sokal_ratio_variational", "τ_var / C_H", "\\tau_{\\mathrm{var}}/C_H",
     "Li–Sokal ratio of the slowest mode", HAS_SLOW_MODE, .read = slow_ratio_of},

    {RESULT_PLACE, "critical_point", "T_c", "T_c", "place of the first transition of a scan",
     .needs = HAS_SIZE},

    {RESULT_EXPONENT, "gamma_over_nu", "γ/ν", "\\gamma/\\nu", "power of L in the susceptibility",
     HAS_SIZE, .fit = fit_gamma},
    {RESULT_EXPONENT, "gamma_prime_over_nu", "γ′/ν", "\\gamma'/\\nu",
     "power of L in the susceptibility of sigma tau", HAS_SIZE, .fit = fit_gamma_prime},
    {RESULT_EXPONENT, "alpha_over_nu", "α/ν", "\\alpha/\\nu", "power of L in the specific heat",
     HAS_SIZE, "one_over_nu", .fit = fit_alpha},
    {RESULT_EXPONENT, "z_int", "z_int", "z_{\\mathrm{int}}", "power of L in tau_int", HAS_TIMES,
     "tau_int", .fit = fit_z_int},
    {RESULT_EXPONENT, "z_exp", "z_exp", "z_{\\mathrm{exp}}", "power of L in tau_exp", HAS_TIMES,
     TAU_EXP, .fit = fit_z_exp},
    {RESULT_EXPONENT, "one_over_nu", "1/ν", "1/\\nu",
     "power of L in the derivatives with respect to the coupling", HAS_SIZE, .fit = fit_inverse_nu},
    {RESULT_EXPONENT, "beta_over_nu", "β/ν", "\\beta/\\nu", "power of 1/L in the magnetization",
     HAS_SIZE, .fit = fit_beta},
    {RESULT_EXPONENT, "z_variational", "z_var", "z_{\\mathrm{var}}",
     "power of L in tau_variational", HAS_SLOW_MODE, "tau_variational", .fit = fit_z_variational},
    {RESULT_EXPONENT, "fractal_dimension", "D_f", "D_f",
     "power of L in the largest cluster, where the jobs measure clusters", CAN_MEASURE_CLUSTERS,
     .fit = fit_fractal_dimension},

    {RESULT_DERIVED, "nu", "ν", "\\nu",
     "exponent of the correlation length, if 1/nu is known to 20%", HAS_SIZE, "one_over_nu",
     .derive = nu_of},
    {RESULT_DERIVED, "eta", "η", "\\eta", "anomalous dimension, 2 - gamma/nu", HAS_SIZE,
     "gamma_over_nu", .derive = eta_of},
    {0},
};

const struct result *catalogue_find(const char *name)
{
    const struct result *result = catalogue;
    while (result->name && strcmp(result->name, name) != 0)
        result++;
    return result->name ? result : NULL;
}

struct name_parts name_parts_of(const char *name)
{
    const size_t length = strlen(name);
    struct name_parts parts = {.field = FIELD_COUNT};
    size_t kept = length;
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        const size_t ending = strlen(field_names[field]) + 1;
        if (length > ending && length - ending < kept && name[length - ending] == '_' &&
            strcmp(name + length - ending + 1, field_names[field]) == 0) {
            parts.field = field;
            kept = length - ending;
        }
    }
    snprintf(parts.quantity, sizeof parts.quantity, "%.*s", (int)kept, name);
    return parts;
}
