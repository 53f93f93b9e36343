#include "engine/analysis/study/scaling/exponents.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/base/memory.h"

const struct exponent *exponents_find(const struct exponents *exponents, const char *name)
{
    for (size_t i = 0; i < exponents->count; i++)
        if (strcmp(exponents->items[i].name, name) == 0)
            return &exponents->items[i];
    return NULL;
}

void exponent_release(struct exponent *exponent)
{
    free(exponent->data);
    free(exponent->fits.fits);
    free(exponent->effective.items);
    doubts_release(&exponent->doubts);
}

void exponents_release(struct exponents *exponents)
{
    for (size_t i = 0; i < exponents->count; i++)
        exponent_release(&exponents->items[i]);
    free(exponents->items);
    doubts_release(&exponents->doubts);
}

double request_dimensions(const struct exponent_request *request)
{
    return can(request->abilities, HAS_SIZE) ? (double)request->system->geometry.lattice->dimensions
                                             : NAN;
}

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

/* `data` is what the power was fitted to, or NULL. */
static void set_asymptotic(struct exponent *exponent, struct extrapolation power,
                           const struct scaling_data *data, struct conversion conversion)
{
    convert(conversion, &power.estimate.value, &power.estimate.error);
    power.statistical_error *= fabs(conversion.scale);
    exponent->asymptotic = power;
    if (data && data->count > 0)
        exponent->data = memcpy(allocate(1, sizeof *data), data, sizeof *data);
}

static const struct size_table *middle_table(const struct exponent_request *request)
{
    return &request->tables[request->table_count / 2];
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
    fit_with_doubts(&power, points.items, points.count, &exponent->fits, doubts);
    for (size_t i = 0; i < exponent->fits.count; i++) {
        struct estimate *p = &exponent->fits.fits[i].parameters[1];
        convert(conversion, &p->value, &p->error);
    }
    if (count > 1)
        add_coupling_error(exponent, versions, versions + count - 1, conversion.scale);
    exponent->effective = effective_exponents_of(points);
    for (struct fit_point *slope = exponent->effective.items;
         slope < exponent->effective.items + exponent->effective.count; slope++)
        convert(conversion, &slope->value, &slope->error);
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
    if (!request->wants_asymptotic)
        return;
    const struct asymptotic power = size_tables_power(
        request->tables, request->table_count, exponent->order, fit, request->system,
        exponent->order.field == request->order.field, &exponent->doubts);
    set_asymptotic(exponent, extrapolation_of(&power), request->keeps_data ? &power.data : NULL,
                   conversion);
}

static double exact_gamma(const struct exponent_request *request, struct order_parameter order)
{
    return request->exact.gamma_over_nu[order.field < FIELD_OMEGA ? order.field : FIELD_SIGMA];
}

/* 2 beta / nu + gamma / nu = d */
static double exact_beta(const struct exponent_request *request)
{
    return (request_dimensions(request) - exact_gamma(request, request->order)) / 2;
}

bool fit_gamma(const struct exponent_request *request, const struct exponents *earlier,
               struct exponent *out)
{
    (void)earlier;
    order_observable(out->order, "chi", out->observable);
    fit_observable(request, out, 1, unchanged, &out->doubts);
    fit_jointly(request, out, JOINT_CHI, unchanged);
    out->exact = exact_gamma(request, out->order);
    return true;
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
bool fit_gamma_prime(const struct exponent_request *request, const struct exponents *earlier,
                     struct exponent *out)
{
    if (system_is_potts(request->system))
        return false;
    const struct size_table *table = middle_table(request);
    out->order = product_order(request);
    enum phase phase = PHASE_UNCLEAR;
    if (table->count > 0 && request->wants_asymptotic)
        phase = request->product_phases
                    ? request->product_phases[out->order.staggered]
                    : order_plain_phase(request->system, &table->rows[table->count - 1].readings,
                                        out->order);
    struct exponent_request own = *request;
    own.wants_asymptotic &= phase == PHASE_UNCLEAR;
    if (phase != PHASE_UNCLEAR)
        doubt_add(
            &out->doubts, WARNING_NO_FIT,
            "sigma_tau is %s here, so the power of L in its susceptibility is no critical exponent",
            phase == PHASE_ORDERED ? "ordered" : "disordered");
    return fit_gamma(&own, earlier, out);
}

static const char *heat_note(const struct exact *exact)
{
    if (exact->alpha_over_nu < 0)
        return "C_H stays finite here, so a pure power law does not measure the exact exponent";
    if (exact->specific_heat_log_power > 0)
        return "C_H grows as log L, so a pure power law gives a small positive exponent";
    if (exact->specific_heat_log_power < 0)
        return "C_H grows as L log^-3/2 L, so a pure power law gives less than 1";
    return NULL;
}

/* C_H is mostly background where alpha is small or negative, but hyperscaling holds throughout. */
bool fit_alpha(const struct exponent_request *request, const struct exponents *earlier,
               struct exponent *out)
{
    const struct exponent *nu = exponents_find(earlier, "one_over_nu");
    assert(nu);
    snprintf(out->observable, sizeof out->observable, "%s", leading_heat_name(request->system));
    fit_observable(request, out, 1, unchanged, &out->doubts);
    out->method = "2/nu - d";
    set_asymptotic(out, nu->asymptotic, nu->data,
                   (struct conversion){2, -request_dimensions(request)});
    doubt_copy(&out->doubts, doubt_find(&nu->doubts, WARNING_CORRECTIONS_TO_SCALING));
    doubt_copy(&out->doubts, doubt_find(&nu->doubts, WARNING_CROSSOVER));
    if (doubt_find(&nu->doubts, WARNING_NO_FIT))
        doubt_add(&out->doubts, WARNING_NO_FIT,
                  "its asymptotic estimate is 2/nu - d, and there is no 1/nu");
    out->exact = request->exact.alpha_over_nu;
    out->note = heat_note(&request->exact);
    return true;
}

/* Salas and Sokal fit no pure power law for this or the next two. Those serve only for comparison,
 * so their faults raise no doubt. */
bool fit_inverse_nu(const struct exponent_request *request, const struct exponents *earlier,
                    struct exponent *out)
{
    order_observable(out->order, "binder_derivative", out->observable);
    fit_observable(request, out, size_table_derivative_sign(middle_table(request), out->order),
                   unchanged, NULL);
    fit_jointly(request, out, JOINT_DERIVATIVES, unchanged);
    const struct exponent *gamma = exponents_find(earlier, "gamma_over_nu");
    if (isnan(out->asymptotic.estimate.value) && gamma && !isnan(gamma->asymptotic.estimate.value))
        doubt_add(
            &out->doubts, WARNING_NO_FIT,
            "it needs derivatives with respect to the coupling at two sizes or more, and those "
            "come from the stored series; raise keep_series, or run longer");
    out->exact = 1 / request->exact.nu;
    return true;
}

/* No staggered |M| is kept, but the root of chi / V scales in the same way. */
bool fit_beta(const struct exponent_request *request, const struct exponents *earlier,
              struct exponent *out)
{
    (void)earlier;
    const bool staggered = out->order.staggered;
    const struct conversion conversion =
        staggered ? (struct conversion){-0.5, request_dimensions(request) / 2}
                  : (struct conversion){-1, 0};
    order_observable(out->order, staggered ? "chi" : "abs_magnetization", out->observable);
    fit_observable(request, out, 1, conversion, NULL);
    fit_jointly(request, out, staggered ? JOINT_CHI : JOINT_MAGNETIZATION, conversion);
    out->exact = exact_beta(request);
    return true;
}

/* The largest cluster has L^D sites, and its observable is a share of all L^d. */
bool fit_fractal_dimension(const struct exponent_request *request, const struct exponents *earlier,
                           struct exponent *out)
{
    (void)earlier;
    const struct size_table *table = middle_table(request);
    bool is_measured = false;
    for (const struct size_row *row = table->rows; row < table->rows + table->count; row++)
        is_measured |=
            !isnan(order_reading(&row->readings, out->order, "largest_cluster").estimate.value);
    if (!is_measured)
        return false;
    const struct conversion conversion = {1, request_dimensions(request)};
    order_observable(out->order, "largest_cluster", out->observable);
    fit_observable(request, out, 1, conversion, NULL);
    fit_jointly(request, out, JOINT_LARGEST_CLUSTER, conversion);
    out->exact = request_dimensions(request) - exact_beta(request);
    return true;
}

/* `doubts` takes those of the pure power law. Returns how many sizes have the time. */
static size_t fit_time(const struct exponent_request *request, const char *time,
                       struct doubts *doubts, struct exponent *out)
{
    out->is_dynamic = true;
    snprintf(out->observable, sizeof out->observable, "%s", time);
    if (can(request->abilities, HAS_LI_SOKAL_BOUND))
        out->lower_bound = request->exact.alpha_over_nu;
    if (!can(request->abilities, HAS_TIMES))
        return 0;
    struct point_list *versions = allocate(request->table_count, sizeof *versions);
    out->note = request->list_times(request->context, time, versions);
    fit_pure_power(out, versions, request->table_count, unchanged, doubts);
    if (request->wants_asymptotic) {
        const struct asymptotic power =
            asymptotic_of_lists(versions, request->table_count, &out->doubts);
        set_asymptotic(out, extrapolation_of(&power), request->keeps_data ? &power.data : NULL,
                       unchanged);
    }
    const size_t sizes = versions->count;
    for (size_t i = 0; i < request->table_count; i++)
        free(versions[i].items);
    free(versions);
    return sizes;
}

/* The time is that of the energy of the field that orders. A job has it as its own tau_int if that
 * field leads, but along a scan the leading field may change. */
bool fit_z_int(const struct exponent_request *request, const struct exponents *earlier,
               struct exponent *out)
{
    (void)earlier;
    char of_field[OBSERVABLE_NAME_SIZE];
    snprintf(of_field, sizeof of_field, "tau_int.energy_%s", field_names[out->order.field]);
    const bool leads =
        !request->interpolates_times &&
        (!can(request->abilities, HAS_SIZE) || out->order.field == leading_field(request->system));
    out->method = "tau_int of the energy";
    out->note = request->abilities->lacks[HAS_TIMES];
    fit_time(request, leads ? "tau_int" : of_field,
             request->interpolates_times ? NULL : &out->doubts, out);
    return true;
}

bool fit_z_exp(const struct exponent_request *request, const struct exponents *earlier,
               struct exponent *out)
{
    (void)earlier;
    if (request->interpolates_times)
        return false;
    out->method = "tau_exp of the energy";
    fit_time(request, "tau_exp", &out->doubts, out);
    return true;
}

bool fit_z_variational(const struct exponent_request *request, const struct exponents *earlier,
                       struct exponent *out)
{
    (void)earlier;
    if (request->interpolates_times)
        return false;
    out->method = "the slowest mode of the even observables";
    if (fit_time(request, "tau_variational", NULL, out) < request->tables->count &&
        can(request->abilities, HAS_TIMES))
        out->note = "z_variational leaves out the sizes that have no tau_variational; their "
                    "jobs' results say why";
    return true;
}
