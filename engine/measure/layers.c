#include "engine/measure/layers.h"

#include "engine/model/spins.h"

/* A layer is some stretches of sites, each padded to whole words. Across x, a stretch is one site
 * of the cell in every row. Across another axis, it is as many sites as lie together in a plane. */
struct layering layering_of(const struct geometry *geometry, uint32_t axis)
{
    const size_t count = geometry->sides[axis], sites = geometry_sites(geometry) / count;
    size_t stretch = geometry->lattice->cell_sites;
    for (uint32_t earlier = 0; earlier < axis; earlier++)
        stretch *= geometry->sides[earlier];
    stretch = axis == 0 ? sites / stretch : stretch;
    const enum boundary boundary = geometry->boundaries[axis];
    return (struct layering){axis,
                             boundary,
                             count,
                             sites,
                             sites / stretch * howmany(stretch, WORD_BITS),
                             stretch,
                             count + (boundary == BOUNDARY_OPEN ? 0 : count / 2)};
}

void layers_lay_out(struct layers *layers, const struct system *system, struct arena *arena)
{
    size_t layer_words = 0, words = 0, count = 0;
    for (uint32_t axis = 0; axis < system->geometry.lattice->dimensions; axis++) {
        const struct layering layering = layering_of(&system->geometry, axis);
        layer_words = MAX(layer_words, layering.words);
        count = MAX(count, layering.extended_count);
        words = MAX(words, layering.words * layering.extended_count);
    }
    layers->in_layer = arena_take(arena, layer_words, sizeof(uint64_t));
    layers->word_counts = arena_take(arena, words + BLOCK_WORDS, sizeof(uint8_t));
    layers->amounts = arena_take(arena, count, sizeof(int32_t));
    layers->short_amounts = arena_take(arena, count, sizeof(int16_t));
    for (enum field field = FIELD_SIGMA; field <= FIELD_TAU; field++) {
        struct field_planes *planes = &layers->fields[field];
        *planes = (struct field_planes){system->states[field],
                                        .count = spins_digits(system->states[field])};
        /* A vector may reach past the last word. */
        for (size_t i = 0; i < planes->count; i++)
            planes->of[i] = arena_take(arena, words + BLOCK_WORDS, sizeof(uint64_t));
    }
}

const struct layer_kernel *layer_kernel_for(enum isa isa)
{
    static const struct layer_kernel *const kernels[ISA_COUNT] = {
        [ISA_PORTABLE] = &portable_layer_kernel,
#ifdef __x86_64__
        [ISA_AVX2] = &avx2_layer_kernel,
        [ISA_AVX512] = &avx512_layer_kernel,
#endif
    };
    return kernels[isa];
}
