#include "engine/measure/random_bonds.h"

struct random_bonds random_bonds_of(const struct system *system)
{
    struct random_bonds form = {log_weight_form(system, system->sets[0]),
                                log_weight_form(system, system->sets[1]),
                                system->scale.temperature};
    form.excess.constant =
        (form.excess.constant - form.first.constant) / (double)system_bonds(system);
    for (int field = 0; field < SPIN_FIELDS; field++)
        form.excess.slope[field] -= form.first.slope[field];
    return form;
}

struct random_bond_places random_bond_places_in(const struct layout *layout)
{
    const struct placed_extra *energy = layout_find(layout, &second_energy_extra);
    struct random_bond_places places = {.hamiltonian =
                                            layout_find(layout, &random_hamiltonian_extra)->offset,
                                        .bonds = layout_find(layout, &second_bonds_extra)->offset};
    for (size_t field = 0; field < SPIN_FIELDS; field++)
        places.energy[field] = energy->offset + field % placed_channels(energy);
    return places;
}

static size_t width(const struct layout_request *request)
{
    return system_is_disordered(request->system);
}

void random_bonds_measure(const struct random_bonds *form, const struct random_bond_places *places,
                          const struct sample *sample, double *extras)
{
    extras[places->hamiltonian] =
        random_bonds_energy(form, sample->channel + CHANNEL_ENERGY, &sample->second);
    for (size_t field = 0; field < SPIN_FIELDS; field++)
        extras[places->energy[field]] = sample->second.energy[field];
    extras[places->bonds] = sample->second.bonds;
}

/* The chain fills these channels afterwards, with random_bonds_measure. */
static void clear(const struct configuration *configuration, const struct placed_extra *placed,
                  void *scratch, double *out)
{
    (void)configuration, (void)placed, (void)scratch;
    *out = 0;
}

static const struct quantity no_quantities[] = {{0}};

const struct extra random_hamiltonian_extra = {
    .name = "hamiltonian",
    .width = width,
    .measure = clear,
    .quantities = hamiltonian_quantities,
};

const struct extra second_energy_extra = {
    .name = "second_energy",
    .width = width,
    .fields = distinct_fields,
    .measure = clear,
    .quantities = no_quantities,
};

const struct extra second_bonds_extra = {
    .name = "second_bonds",
    .kind = EXTRA_MEAN_ONLY,
    .width = width,
    .measure = clear,
    .quantities = no_quantities,
};
