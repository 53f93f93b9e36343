#include "engine/measure/observable.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "engine/base/memory.h"
#include "engine/measure/hamiltonian.h"
#include "engine/measure/quantities.h"

double averages_of_field(const struct averages *averages, size_t channel)
{
    const field_set fields = averages->placed->fields & fields_of(averages->field);
    double sum = 0;
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++)
        if (fields >> field & 1)
            sum += averages->moments->extra[placed_offset(averages->placed, field) + channel].mean;
    return sum / __builtin_popcount(fields);
}

static struct observable instance_of(const struct quantity *quantity, enum field field)
{
    struct observable observable = {
        .quantity = quantity, .field = field, .channel = quantity->channel};
    if (quantity->family == PER_FIELD)
        snprintf(observable.name, sizeof observable.name, "%s_%s", quantity->name,
                 field_names[field]);
    else
        snprintf(observable.name, sizeof observable.name, "%s",
                 quantity->family == SINGLE ? quantity->name
                                            : channel_names[quantity->channel + field]);
    return observable;
}

struct observable observable_of(const char *quantity, enum field field)
{
    const struct quantity *each = basic_quantities;
    while (each->name && strcmp(each->name, quantity) != 0)
        each++;
    assert(each->name);
    return instance_of(each, field);
}

size_t observables_find(const struct observable *list, size_t count, const char *name)
{
    size_t index = 0;
    while (index < count && strcmp(list[index].name, name) != 0)
        index++;
    return index;
}

double observable_value(const struct observable *observable, const struct moments *moments,
                        const double *slopes, const struct system *system)
{
    const struct averages averages = {moments,
                                      slopes,
                                      system,
                                      observable->field,
                                      moments->extra + observable->placed.offset,
                                      &observable->placed};
    const struct quantity *quantity = observable->quantity;
    return quantity->value && (slopes || !quantity->is_derivative) ? quantity->value(&averages)
                                                                   : NAN;
}

struct listing {
    const struct system *system;
    const struct layout *layout;
    bool has_field[FIELD_COUNT];
    size_t count;
    struct observable *items;
};

/* `placed` is the extra whose table it is, or NULL. */
static void list_table(struct listing *listing, const struct quantity *table,
                       const struct placed_extra *placed)
{
    for (const struct quantity *each = table; each && each->name; each++) {
        if ((each->exists && !each->exists(listing->system)) ||
            (each->needs_zero_field && system_is_in_field(listing->system)))
            continue;
        for (enum field field = 0; field < FIELD_COUNT; field++) {
            const bool listed[] = {
                [PER_FIELD] = listing->has_field[field] &&
                              (!placed || !placed->fields || placed->fields & fields_of(field)),
                [SINGLE] = field == 0,
                [PER_BOND_COUNT] =
                    field < FIELD_OMEGA && listing->layout->stored >> (CHANNEL_BONDS + field) & 1,
            };
            if (!listed[each->family])
                continue;
            struct observable observable = instance_of(each, field);
            observable.placed = placed ? *placed : (struct placed_extra){0};
            observable.channel += placed ? CHANNEL_COUNT + placed->offset : 0;
            observable.has_series =
                each->power != 0 && layout_column(listing->layout, observable.channel) != NO_COLUMN;
            listing->items = reallocate(listing->items, listing->count + 1, sizeof observable);
            listing->items[listing->count++] = observable;
        }
    }
}

struct observable *observables_list(const struct system *system, const struct layout *layout,
                                    size_t *count)
{
    struct listing listing = {.system = system, .layout = layout};
    for (enum field field = 0; field < FIELD_COUNT; field++)
        listing.has_field[field] = system_has_field(system, field);
    list_table(&listing, basic_quantities, NULL);
    for (size_t i = 0; i < layout->extra_count; i++)
        list_table(&listing, layout->extras[i].extra->quantities, &layout->extras[i]);
    *count = listing.count;
    return listing.items;
}

bool observable_can_reweight(const struct observable *observable, const struct system *system)
{
    const struct quantity *quantity = observable->quantity;
    if (observable_kind(observable) == EXTRA_OF_BONDS)
        return system_has_uniform_couplings(system);
    return quantity->value && quantity->family != PER_BOND_COUNT &&
           (quantity->exists != system_is_bipartite || has_staggered_series(system));
}

enum field leading_field(const struct system *system)
{
    if (system_has_field(system, FIELD_POTTS))
        return FIELD_POTTS;
    enum field strongest[2];
    system_fundamental_fields(system, strongest);
    const double *of = system->couplings.of;
    const bool k_leads =
        strongest[1] == FIELD_SIGMA_TAU && fabs(of[FIELD_SIGMA_TAU]) > fabs(of[strongest[0]]);
    return k_leads ? FIELD_SIGMA_TAU : FIELD_OMEGA;
}

const char *leading_heat_name(const struct system *system)
{
    return leading_field(system) == FIELD_POTTS ? "specific_heat_potts" : "specific_heat_max";
}
