#include "engine/analysis/study/scaling/exponents.h"

#include <stdio.h>
#include <stdlib.h>

#include "engine/base/memory.h"

/* exponent = scale * p + shift, for something that grows as L^p */
struct conversion {
    double scale, shift;
};

static const struct conversion unchanged = {1, 0};

static void convert(struct conversion conversion, double *value, double *error)
{
    *value = conversion.scale * *value + conversion.shift;
    *error *= fabs(conversion.scale);
}

static struct asymptotic converted(struct asymptotic power, struct conversion conversion)
{
    convert(conversion, &power.value, &power.error);
    power.statistical_error *= fabs(conversion.scale);
    return power;
}

static double dimensions_of(const struct system *system)
{
    return system->graph ? NAN : (double)system->geometry.lattice->dimensions;
}

static const struct size_table *middle_table(const struct exponent_request *request)
{
    return &request->tables[request->table_count / 2];
}

static struct exponent *begin(struct exponents *all, size_t which, struct order_parameter order)
{
    static const char *const names[EXPONENT_COUNT] = {
        "gamma_over_nu", "gamma_prime_over_nu", "alpha_over_nu",    "z_int", "z_exp", "one_over_nu",
        "beta_over_nu",  "z_variational",       "fractal_dimension"};
    all->of[which] = (struct exponent){.name = names[which],
                                       .order = order,
                                       .asymptotic = NO_ASYMPTOTIC,
                                       .exact = NAN,
                                       .lower_bound = NAN};
    return &all->of[which];
}

/* Adds to each fit's error how far it moves between the first and the last version of the points,
 * which lie about 1.5 deviations from the middle. */
static void add_coupling_error(struct exponent *exponent, const struct point_list *first,
                               const struct point_list *last, double scale)
{
    const struct ansatz power = ansatz_named("power");
    struct fit_set ends[2];
    fit_each_l_min(&power, first->items, first->count, &ends[0], &(struct error){0});
    fit_each_l_min(&power, last->items, last->count, &ends[1], &(struct error){0});
    for (size_t i = 0; i < exponent->fits.count; i++) {
        double *error = &exponent->fits.fits[i].parameters[1].error;
        if (ends[0].count == exponent->fits.count && ends[1].count == exponent->fits.count)
            *error = hypot(*error, scale *
                                       (ends[1].fits[i].parameters[1].value -
                                        ends[0].fits[i].parameters[1].value) /
                                       3);
        else /* a size has no value at one end, which lies in a gap */
            *error = NAN;
    }
    free(ends[0].fits);
    free(ends[1].fits);
}

static void fit_pure_power(struct exponent *exponent, const struct point_list *versions,
                           size_t count, struct conversion conversion, struct doubts *doubts)
{
    const struct ansatz power = ansatz_named("power");
    const struct point_list points = versions[count / 2];
    fit_and_judge(&power, points.items, points.count, &exponent->fits, doubts);
    for (size_t i = 0; i < exponent->fits.count; i++) {
        struct estimate *p = &exponent->fits.fits[i].parameters[1];
        convert(conversion, &p->value, &p->error);
    }
    if (count > 1)
        add_coupling_error(exponent, versions, versions + count - 1, conversion.scale);
    exponent->effective = allocate(points.count, sizeof *exponent->effective);
    exponent->effective_count =
        effective_exponents(points.items, points.count, exponent->effective);
    for (size_t i = 0; i < exponent->effective_count; i++)
        convert(conversion, &exponent->effective[i].value, &exponent->effective[i].error);
}

static void fit_observable(const struct exponent_request *request, struct exponent *exponent,
                           double sign, struct conversion conversion, struct doubts *doubts)
{
    struct point_list *versions = allocate(request->table_count, sizeof *versions);
    for (size_t i = 0; i < request->table_count; i++)
        versions[i] = size_table_points(&request->tables[i], exponent->observable, sign);
    fit_pure_power(exponent, versions, request->table_count, conversion, doubts);
    for (size_t i = 0; i < request->table_count; i++)
        free(versions[i].items);
    free(versions);
}

static void fit_jointly(const struct exponent_request *request, struct exponent *exponent,
                        enum joint_fit fit, struct conversion conversion)
{
    exponent->method = joint_fit_method(fit);
    if (request->wants_asymptotic)
        exponent->asymptotic =
            converted(size_tables_power(request->tables, request->table_count, exponent->order, fit,
                                        dimensions_of(request->system), &exponent->doubts),
                      conversion);
}

static void fit_gamma(const struct exponent_request *request, struct exponent *exponent)
{
    order_observable(exponent->order, "chi", exponent->observable);
    fit_observable(request, exponent, 1, unchanged, &exponent->doubts);
    fit_jointly(request, exponent, JOINT_CHI, unchanged);
}

/* That of sigma tau, which on the Potts line is the same as the others. */
static struct order_parameter product_order(const struct exponent_request *request)
{
    const struct size_table *table = middle_table(request);
    const struct order_parameter uniform = {FIELD_SIGMA_TAU, false},
                                 staggered = {FIELD_SIGMA_TAU, true};
    if (request->order.field == FIELD_POTTS || request->order.field == FIELD_SIGMA_TAU)
        return request->order;
    if (table->count == 0)
        return uniform;
    const struct readings *largest = &table->rows[table->count - 1].readings;
    return order_reading(largest, staggered, "chi").estimate.value >
                   2 * order_reading(largest, uniform, "chi").estimate.value
               ? staggered
               : uniform;
}

/* Where the fields order one after the other, sigma tau may have no part in this transition. */
static void fit_gamma_prime(const struct exponent_request *request, struct exponents *out)
{
    const struct size_table *table = middle_table(request);
    const struct order_parameter order = product_order(request);
    struct exponent *exponent = begin(out, EXPONENT_GAMMA_PRIME, order);
    const enum phase phase =
        table->count > 0 && request->wants_asymptotic
            ? order_plain_phase(request->system, &table->rows[table->count - 1].readings, order)
            : PHASE_UNCLEAR;
    struct exponent_request own = *request;
    own.wants_asymptotic &= phase == PHASE_UNCLEAR;
    fit_gamma(&own, exponent);
    if (phase != PHASE_UNCLEAR)
        doubt_add(
            &exponent->doubts, WARNING_NOT_CRITICAL,
            "sigma_tau is %s here, so the power of L in its susceptibility is no critical exponent",
            phase == PHASE_ORDERED ? "ordered" : "disordered");
}

/* The paper has no pure power laws for these two. They serve only for comparison, so their faults
 * draw no warning. */
static void fit_nu_and_beta(const struct exponent_request *request, struct exponents *out)
{
    const double d = dimensions_of(request->system);
    const struct order_parameter order = request->order;
    struct exponent *nu = begin(out, EXPONENT_INVERSE_NU, order);
    order_observable(order, "binder_derivative", nu->observable);
    fit_observable(request, nu, size_table_derivative_sign(middle_table(request), order), unchanged,
                   NULL);
    fit_jointly(request, nu, JOINT_DERIVATIVES, unchanged);
    if (isnan(nu->asymptotic.value) && !isnan(out->of[EXPONENT_GAMMA].asymptotic.value))
        doubt_add(
            &nu->doubts, WARNING_NO_FIT,
            "it needs derivatives with respect to the coupling at two sizes or more, and those "
            "come from the stored series; raise keep_series, or run longer");

    /* No staggered |M| is kept, but the root of chi / V scales in the same way. */
    struct exponent *beta = begin(out, EXPONENT_BETA, order);
    const struct conversion conversion =
        order.staggered ? (struct conversion){-0.5, d / 2} : (struct conversion){-1, 0};
    order_observable(order, order.staggered ? "chi" : "abs_magnetization", beta->observable);
    fit_observable(request, beta, 1, conversion, NULL);
    fit_jointly(request, beta, order.staggered ? JOINT_CHI : JOINT_MAGNETIZATION, conversion);
}

/* The largest cluster has L^D sites, and its observable is a share of all L^d. */
static void fit_fractal_dimension(const struct exponent_request *request, struct exponents *out)
{
    const struct size_table *table = middle_table(request);
    bool is_measured = false;
    for (const struct size_row *row = table->rows; row < table->rows + table->count; row++)
        is_measured |=
            !isnan(order_reading(&row->readings, request->order, "largest_cluster").estimate.value);
    if (!is_measured)
        return;
    struct exponent *exponent = begin(out, EXPONENT_FRACTAL, request->order);
    const struct conversion conversion = {1, dimensions_of(request->system)};
    order_observable(request->order, "largest_cluster", exponent->observable);
    fit_observable(request, exponent, 1, conversion, NULL);
    fit_jointly(request, exponent, JOINT_LARGEST_CLUSTER, conversion);
}

/* C_H is mostly background where alpha is small or negative, but hyperscaling holds throughout. */
static void fit_alpha(const struct exponent_request *request, struct exponents *out)
{
    const struct exponent *nu = &out->of[EXPONENT_INVERSE_NU];
    struct exponent *alpha = begin(out, EXPONENT_ALPHA, request->order);
    snprintf(alpha->observable, sizeof alpha->observable, "%s", leading_heat_name(request->system));
    fit_observable(request, alpha, 1, unchanged, &alpha->doubts);
    alpha->method = "2/nu - d";
    alpha->asymptotic =
        converted(nu->asymptotic, (struct conversion){2, -dimensions_of(request->system)});
    const char *doubt = doubt_message(&nu->doubts, WARNING_CORRECTIONS_TO_SCALING);
    if (doubt)
        doubt_add(&alpha->doubts, WARNING_CORRECTIONS_TO_SCALING, "%s", doubt);
    if (doubt_message(&nu->doubts, WARNING_NO_FIT))
        doubt_add(&alpha->doubts, WARNING_NO_FIT,
                  "its asymptotic estimate is 2/nu - d, and there is no 1/nu");
}

void exponents_fit_static(const struct exponent_request *request, struct exponents *out)
{
    *out = (struct exponents){0};
    fit_gamma(request, begin(out, EXPONENT_GAMMA, request->order));
    if (!system_is_potts(request->system))
        fit_gamma_prime(request, out);
    fit_nu_and_beta(request, out);
    fit_alpha(request, out);
    fit_fractal_dimension(request, out);
}

void exponents_fit_dynamic(const struct exponent_request *request, size_t which,
                           const char *quantity, const struct point_list *versions,
                           struct exponents *out)
{
    static const char *const methods[EXPONENT_COUNT] = {
        [EXPONENT_Z_INT] = "tau_int of the energy",
        [EXPONENT_Z_EXP] = "tau_exp of the energy",
        [EXPONENT_Z_VARIATIONAL] = "the slowest mode of the even observables"};
    struct exponent *exponent = begin(out, which, request->order);
    exponent->is_dynamic = true;
    exponent->method = methods[which];
    snprintf(exponent->observable, sizeof exponent->observable, "%s", quantity);
    /* As for 1/nu, a pure power law that the paper does not have draws no warning. */
    const bool is_in_paper = which != EXPONENT_Z_VARIATIONAL;
    fit_pure_power(exponent, versions, request->table_count, unchanged,
                   is_in_paper ? &exponent->doubts : NULL);
    if (!is_in_paper && versions->count < request->tables->count)
        exponent->note = "z_variational leaves out the sizes that have no tau_variational; their "
                         "jobs' results say why";
    if (request->wants_asymptotic)
        exponent->asymptotic =
            asymptotic_of_lists(versions, request->table_count, &exponent->doubts);
}

/* The error of a reciprocal is far from symmetric unless it is a small share of the value. */
#define LARGEST_SHARE_FOR_NU 0.2

struct derived_exponent exponent_derived(const struct exponents *exponents, size_t which)
{
    const struct exponent *exponent = &exponents->of[which];
    const double value = exponent->asymptotic.value, error = exponent->asymptotic.error;
    if (which == EXPONENT_INVERSE_NU && error < LARGEST_SHARE_FOR_NU * value)
        return (struct derived_exponent){
            "nu", {1 / value, error / (value * value)}, 1 / exponent->exact};
    if (which == EXPONENT_GAMMA && error > 0)
        return (struct derived_exponent){"eta", {2 - value, error}, 2 - exponent->exact};
    return (struct derived_exponent){0};
}

void exponents_release(struct exponents *exponents)
{
    for (size_t i = 0; i < EXPONENT_COUNT; i++) {
        free(exponents->of[i].fits.fits);
        free(exponents->of[i].effective);
        doubts_release(&exponents->of[i].doubts);
    }
    doubts_release(&exponents->doubts);
}
