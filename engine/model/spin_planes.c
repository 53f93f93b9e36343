#include "engine/model/spin_planes.h"

#include "engine/base/memory.h"
#include "engine/model/spins.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "words are copied as bytes");

void spin_planes_lay_out(struct spin_planes *spins, const struct system *system,
                         struct arena *arena)
{
    spins->system = system;
    grid_lay_out(&spins->grid, &system->geometry, arena);
    for (size_t i = 0; system_is_disordered(system) && i < spins->grid.direction_count; i++)
        spins->grid.directions[i].second = grid_take_plane(&spins->grid, arena);
    const uint32_t states[SPIN_FIELDS] = {system->states[0], system->states[1],
                                          system_is_ising(system) ? 2 : 1};
    for (int field = 0; field < SPIN_FIELDS; field++) {
        struct field_planes *planes = &spins->fields[field];
        *planes = (struct field_planes){states[field], .count = spins_digits(states[field])};
        for (size_t i = 0; i < planes->count; i++)
            planes->of[i] = grid_take_plane(&spins->grid, arena);
    }
}

size_t spin_planes_words(const struct spin_planes *spins)
{
    const struct field_planes *fields = spins->fields;
    return (fields[0].count + fields[1].count + fields[2].count) * spins->grid.words;
}

void spin_planes_keep(const struct spin_planes *spins, uint64_t *store)
{
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++)
        for (size_t i = 0; i < spins->fields[field].count; i++, store += spins->grid.words)
            memcpy(store, spins->fields[field].of[i], spins->grid.words * sizeof *store);
}

void spin_planes_restore(struct spin_planes *spins, const uint64_t *store)
{
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++) {
        for (size_t i = 0; i < spins->fields[field].count; i++, store += spins->grid.words)
            memcpy(spins->fields[field].of[i], store, spins->grid.words * sizeof *store);
        spin_planes_wrap(spins, field);
    }
}

void spin_planes_wrap(struct spin_planes *spins, enum field field)
{
    for (size_t i = 0; i < spins->fields[field].count; i++)
        grid_wrap(&spins->grid, spins->fields[field].of[i]);
}

static void load_field(struct field_planes *planes, const struct grid *grid, const uint8_t *bytes)
{
    if (planes->states == 2) {
        memcpy(planes->of[0], bytes, (grid->sites + 7) / 8);
        planes->of[0][(grid->sites - 1) / WORD_BITS] &=
            grid->in_lattice[(grid->sites - 1) / WORD_BITS];
    }
    for (size_t site = 0; planes->states > 2 && site < grid->sites; site += 8) {
        uint64_t eight = 0;
        for (size_t i = MIN(grid->sites, site + 8); i-- > site;)
            eight = eight << 8 | (bytes[i] < planes->states ? bytes[i] : bytes[i] % planes->states);
        for (size_t i = 0; i < planes->count; i++)
            ((uint8_t *)planes->of[i])[site / 8] = (uint8_t)bytes_to_bits(eight >> i);
    }
}

void spin_planes_load(struct spin_planes *spins, const uint8_t *bytes)
{
    struct field_planes *fields = spins->fields;
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++)
        load_field(&fields[field], &spins->grid, bytes + spins_offset(spins->system, field));
    for (size_t word = 0; fields[FIELD_SIGMA_TAU].count > 0 && word < spins->grid.words; word++)
        fields[FIELD_SIGMA_TAU].of[0][word] =
            fields[FIELD_SIGMA].of[0][word] ^ fields[FIELD_TAU].of[0][word];
    for (enum field field = FIELD_SIGMA; field <= FIELD_SIGMA_TAU; field++)
        spin_planes_wrap(spins, field);
}

/* The states of eight sites, one to a byte. */
static uint64_t eight_states(const struct field_planes *planes, size_t site)
{
    uint64_t eight = 0;
    for (size_t i = 0; i < planes->count; i++)
        eight |= bits_to_bytes(bits_at(planes->of[i], (ptrdiff_t)site)) << i;
    return eight;
}

void spin_planes_save(const struct spin_planes *spins, uint8_t *bytes)
{
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++) {
        const struct field_planes *planes = &spins->fields[field];
        const size_t size = spins_field_size(spins->system, field);
        if (planes->states == 2)
            memcpy(bytes, planes->of[0], size);
        for (size_t site = 0; planes->states > 2 && site < size; site += 8) {
            const uint64_t eight = eight_states(planes, site);
            memcpy(bytes + site, &eight, MIN(size - site, sizeof eight));
        }
        bytes += size;
    }
}

void spin_planes_unpack(const struct spin_planes *spins, size_t first, size_t count, uint16_t *out)
{
    for (size_t done = 0; done < count; done += 8) {
        const uint64_t sigma = eight_states(&spins->fields[FIELD_SIGMA], first + done);
        const uint64_t tau = eight_states(&spins->fields[FIELD_TAU], first + done);
        for (size_t i = 0; i < 8; i++)
            out[done + i] = spin_of(sigma >> 8 * i & 0xff, tau >> 8 * i & 0xff);
    }
}
