#include "engine/measure/random_bonds.h"

#include <assert.h>

#include "engine/measure/magnetization.h"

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
    assert(energy);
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

struct energy_forms {
    struct random_bonds bonds;
    struct energy_form field;
};

static void *lay_out_forms(const struct system *system, struct arena *arena)
{
    struct energy_forms *forms = arena_take(arena, 1, sizeof *forms);
    if (forms)
        *forms = (struct energy_forms){random_bonds_of(system), field_energy_form(system)};
    return forms;
}

static void measure_hamiltonian(const struct configuration *configuration,
                                const struct placed_extra *placed, void *scratch, double *out)
{
    (void)placed;
    const struct energy_forms *forms = scratch;
    const struct sample *sample = configuration->sample;
    *out = random_bonds_energy(&forms->bonds, sample->channel + CHANNEL_ENERGY, &sample->second);
    if (system_is_in_field(configuration->system))
        *out += field_energy(&forms->field, configuration->system, sample);
}

static void measure_energy(const struct configuration *configuration,
                           const struct placed_extra *placed, void *scratch, double *out)
{
    (void)scratch;
    for (size_t field = 0; field < placed_channels(placed); field++)
        out[field] = configuration->sample->second.energy[field];
}

static void measure_bonds(const struct configuration *configuration,
                          const struct placed_extra *placed, void *scratch, double *out)
{
    (void)placed, (void)scratch;
    *out = configuration->sample->second.bonds;
}

const struct extra random_hamiltonian_extra = {
    .name = "hamiltonian",
    .width = width,
    .lay_out = lay_out_forms,
    .measure = measure_hamiltonian,
    .quantities = hamiltonian_quantities,
};

const struct extra second_energy_extra = {
    .name = "second_energy",
    .width = width,
    .fields = distinct_fields,
    .measure = measure_energy,
};

const struct extra second_bonds_extra = {
    .name = "second_bonds",
    .kind = EXTRA_MEAN_ONLY,
    .width = width,
    .measure = measure_bonds,
};
