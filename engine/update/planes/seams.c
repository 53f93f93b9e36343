/* The bonds that labelling in order cannot reach: those that wrap around the lattice, and those
 * between two bands. Each is a union. */
#include "engine/update/planes/seams.h"

#include "engine/update/planes/kernel.h"
#include "engine/update/planes/links.h"

/* Queues the bonds of a family's sites from `site` to `end`, which lie in one of its stretches. */
static void queue_stretch(struct clusters *clusters, const struct bond_family *family,
                          const uint64_t *bonds, size_t site, size_t end, struct unions *unions)
{
    const uint64_t *edge =
        family->wrapped_axes ? NULL : clusters->spins.grid.directions[family->direction].edge;
    _Alignas(CACHE_LINE) uint16_t lists[2][LINK_SLACK];
    const struct links empty = {lists[0], lists[1]};
    for (; site < end; site += WORD_BITS) {
        if (unions->count > UNIONS_CAPACITY - LINK_SLACK)
            unions_settle(unions, clusters->parent, UNIONS_DEFERRED);
        const ptrdiff_t here = (ptrdiff_t)site, there = here + family->offset;
        uint64_t set = bits_at(bonds, here) & low_bits(end - site);
        if (edge)
            set &= ~bits_at(edge, here);
        const uint64_t starts = bits_at(clusters->run_starts, here);
        const uint64_t starts_there = bits_at(clusters->run_starts, there);
        /* Ranks count from the runs of the first two sites, whether these start there or not. */
        const struct word_runs runs = {ranks_of(starts & ~UINT64_C(1)),
                                       ranks_of(starts_there & ~UINT64_C(1)), 0, 0};
        struct links links = empty;
        links_append(&links, set & ~AFTER_A_BOND(set, ~(starts | starts_there), 0), &runs, 0);
        queue_unions(unions, empty, links, run_of_site(clusters, site),
                     run_of_site(clusters, (size_t)there));
    }
}

/* The same for a family with one site in each stretch, such as the first of each row. */
static void queue_column(struct clusters *clusters, const struct bond_family *family,
                         const uint64_t *bonds, size_t site, size_t end, struct unions *unions)
{
    const size_t stride = family->stride, offset = (size_t)family->offset;
    while (site < end) {
        if (unions->count > UNIONS_CAPACITY / 2)
            unions_settle(unions, clusters->parent, UNIONS_DEFERRED);
        size_t count = unions->count;
        for (const size_t stop = MIN(site + UNIONS_CAPACITY / 2 * stride, end); site < stop;
             site += stride) {
            unions->a[count] = (uint32_t)site;
            count += bit_at(bonds, site);
        }
        for (size_t i = unions->count; i < count; i++) {
            /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): set above */
            unions->b[i] = run_of_site(clusters, unions->a[i] + offset);
            unions->a[i] = run_of_site(clusters, unions->a[i]);
        }
        unions->count = count;
    }
}

/* Queues those bonds of a family that lead from one band into another, or into itself. */
static void queue_family(struct clusters *clusters, const struct bond_family *family,
                         const struct bond_planes *bonds, const struct band *from,
                         const struct band *to, struct unions *unions)
{
    const size_t family_end = family->first + (family->count - 1) * family->stride + family->length;
    const ptrdiff_t to_first = (ptrdiff_t)to->first_site - family->offset;
    const ptrdiff_t to_end = (ptrdiff_t)to->end_site - family->offset;
    const size_t begin = MAX(MAX(from->first_site, family->first), (size_t)MAX(to_first, 0));
    const size_t end = MIN(MIN(from->end_site, family_end), (size_t)MAX(to_end, 0));
    const uint64_t *plane = bonds->to[family->direction];
    size_t stretch =
        begin > family->first ? begin - (begin - family->first) % family->stride : begin;
    if (family->length == 1) {
        stretch += stretch < begin ? family->stride : 0;
        queue_column(clusters, family, plane, stretch, end, unions);
        return;
    }
    for (; stretch < end; stretch += family->stride)
        queue_stretch(clusters, family, plane, MAX(stretch, begin),
                      MIN(stretch + family->length, end), unions);
}

void KERNEL(queue_wraps)(struct clusters *clusters, const struct band *band,
                         const struct bond_planes *bonds, struct unions *unions)
{
    const struct grid *grid = &clusters->spins.grid;
    for (size_t i = 0; i < grid->family_count; i++)
        if (grid->families[i].wrapped_axes && !clusters->leaves_wraps)
            queue_family(clusters, &grid->families[i], bonds, band, band, unions);
}

void KERNEL(join)(struct clusters *clusters, const struct bond_planes *bonds)
{
    const struct grid *grid = &clusters->spins.grid;
    const struct band *bands = clusters->bands, *end = bands + clusters->band_count;
    struct unions unions;
    unions.count = 0;
    for (const struct band *from = bands; from < end; from++)
        for (const struct band *to = bands; to < end; to++)
            for (size_t i = 0; to != from && i < grid->family_count; i++)
                if (!grid->families[i].wrapped_axes || !clusters->leaves_wraps)
                    queue_family(clusters, &grid->families[i], bonds, from, to, &unions);
    unions_settle(&unions, clusters->parent, 0);
}
