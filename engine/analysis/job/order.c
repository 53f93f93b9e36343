#include "engine/analysis/job/order.h"

#include <stdio.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/model/exact.h"
#include "engine/model/external.h"

const struct resampled *readings_find(const struct readings *readings, const char *name)
{
    const size_t index = observables_find(readings->observables, readings->count, name);
    return index < readings->count ? &readings->values[index] : NULL;
}

bool quantity_observable(const char *quantity, char out[OBSERVABLE_NAME_SIZE])
{
    static const char ratio[] = "xi_over_l_";
    const bool is_ratio = strncmp(quantity, ratio, strlen(ratio)) == 0;
    snprintf(out, OBSERVABLE_NAME_SIZE, "%s%s", is_ratio ? "xi_" : "",
             quantity + (is_ratio ? strlen(ratio) : 0));
    return is_ratio;
}

void order_observable(struct order_parameter order, const char *quantity,
                      char out[OBSERVABLE_NAME_SIZE])
{
    snprintf(out, OBSERVABLE_NAME_SIZE, "%s%s_%s", order.staggered ? "staggered_" : "", quantity,
             field_names[order.field]);
}

const char *order_field_name(const struct system *system, struct order_parameter order)
{
    const bool is_one_ising_field =
        system_is_potts(system) && system->states[0] == 2 && !system->scale.counts_equal_spins;
    return field_names[is_one_ising_field ? FIELD_SIGMA : order.field];
}

void order_name(const struct system *system, struct order_parameter order,
                char out[ORDER_NAME_SIZE])
{
    snprintf(out, ORDER_NAME_SIZE, "%s%s", order.staggered ? "staggered_" : "",
             order_field_name(system, order));
}

struct resampled order_reading(const struct readings *readings, struct order_parameter order,
                               const char *quantity)
{
    char name[OBSERVABLE_NAME_SIZE];
    order_observable(order, quantity, name);
    const struct resampled *found = readings_find(readings, name);
    return found ? *found : NO_RESAMPLED;
}

bool order_survives_field(const struct system *system, struct order_parameter order)
{
    const bool is_ising = system->states[FIELD_SIGMA] == 2 && system->states[FIELD_TAU] <= 2;
    return !external_polarizes(system, order.field) || (order.staggered && is_ising);
}

/* The dimension of the space that a field's magnetization lies in. */
static double components(const struct system *system, enum field field)
{
    const double sigma = system->states[0] - 1.0, tau = system->states[1] - 1.0;
    if (system_is_potts(system))
        return sigma;
    return field == FIELD_TAU ? tau : field == FIELD_SIGMA_TAU ? sigma * tau : sigma;
}

/* <M^4> / <M^2>^2 is 3 (1 - U). It falls from 1 + 2 / n for a Gaussian vector of n components to 1
 * for one of fixed length. */
struct resampled orderedness(const struct system *system, enum field field,
                             const struct resampled *binder)
{
    const double n = components(system, field), ratio = 3 * (1 - binder->estimate.value);
    return resampled_map(binder, 1 - n * (ratio - 1) / 2, 1.5 * n);
}

enum phase order_plain_phase(const struct system *system, const struct readings *readings,
                             struct order_parameter order)
{
    const struct resampled binder = order_reading(readings, order, "binder");
    const struct estimate g = orderedness(system, order.field, &binder).estimate;
    if (g.value > PLAINLY_ORDERED || !order_survives_field(system, order))
        return PHASE_ORDERED;
    return g.value + 2 * g.error < 2 * PLAINLY_DISORDERED ? PHASE_DISORDERED : PHASE_UNCLEAR;
}

struct resampled order_logit(const struct resampled *orderedness)
{
    static const double lowest = 0.02, highest = 0.9999, unknown = 2;
    const double measured = orderedness->estimate.value;
    if (isnan(measured))
        return NO_RESAMPLED;
    const double g = fmin(fmax(measured, lowest), highest);
    struct resampled logit = resampled_map(orderedness, log(g / (1 - g)), 1 / (g * (1 - g)));
    if (g != measured || !(logit.estimate.error > 0)) {
        logit.estimate.error = unknown;
        for (int i = 0; i < RESAMPLES; i++)
            logit.shifts[i] = (float)(unknown / sqrt(RESAMPLES));
    }
    return logit;
}

bool readings_have_order(const struct readings *readings, struct order_parameter order)
{
    char name[OBSERVABLE_NAME_SIZE];
    order_observable(order, "chi", name);
    return readings_find(readings, name) != NULL;
}

size_t order_parameters(const struct readings *readings, bool has_means,
                        struct order_parameter out[MAX_ORDER_PARAMETERS])
{
    /* Each list ends with FIELD_COUNT. The first whose first field the readings have applies. */
    static const enum field choices[][SPIN_FIELDS + 1] = {
        {FIELD_POTTS, FIELD_COUNT},
        {FIELD_OMEGA, FIELD_SIGMA_TAU, FIELD_COUNT},
        {FIELD_SIGMA, FIELD_TAU, FIELD_SIGMA_TAU, FIELD_COUNT},
    };
    size_t choice = 0, count = 0;
    while (choice + 1 < LENGTH(choices) &&
           !(has_means &&
             readings_have_order(readings, (struct order_parameter){choices[choice][0], false})))
        choice++;
    for (int staggered = 0; staggered < 2; staggered++)
        for (const enum field *field = choices[choice]; *field != FIELD_COUNT; field++)
            if (count == 0 ||
                readings_have_order(readings, (struct order_parameter){*field, staggered}))
                out[count++] = (struct order_parameter){*field, staggered};
    return count;
}

struct order_parameter order_leading(const struct system *system, const struct readings *readings)
{
    struct order_parameter all[MAX_ORDER_PARAMETERS];
    const size_t count = order_parameters(readings, true, all);
    size_t best = 0;
    double best_chi = 0;
    int best_rank = 0;
    const struct exact exact = exact_of(system);
    for (size_t i = 0; i < count; i++) {
        const struct resampled binder = order_reading(readings, all[i], "binder");
        const struct estimate g = orderedness(system, all[i].field, &binder).estimate;
        const double chi = order_reading(readings, all[i], "chi").estimate.value;
        const bool is_critical = order_survives_field(system, all[i]) &&
                                 g.value - 4 * g.error > PLAINLY_DISORDERED &&
                                 g.value < PLAINLY_ORDERED;
        const enum field field = all[i].field < FIELD_OMEGA ? all[i].field : FIELD_SIGMA;
        const int rank = 2 * !isnan(exact.gamma_over_nu[field]) + is_critical;
        if (i == 0 || (rank == best_rank ? chi > CLEARLY_LARGER * best_chi : rank > best_rank)) {
            best = i;
            best_chi = chi;
            best_rank = rank;
        }
    }
    return all[best];
}
