/* Short chains whose every bit is fixed by their version of the stream, on any machine. They pin
 * the stream, not the physics: if one changes, see stream.h. This needs no library but libc, so
 * that a cross compiler can build it.
 *
 *   fingerprints [KERNEL]
 *
 * The kernel is the portable one unless named. If the processor cannot run it, the status is 77,
 * which meson reports as a skipped test. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "engine/base/memory.h"
#include "tests/support/fingerprint.h"

enum { STATUS_SKIPPED = 77 };
#define OPEN BOUNDARY_OPEN
#define ANTI BOUNDARY_ANTIPERIODIC

static const struct pinned_chain {
    uint32_t stream;
    const struct algorithm *algorithm;
    struct sketch sketch;
    uint64_t fingerprint;
} pinned_chains[] = {
    {1, &embedding_algorithm, {LATTICE_SQUARE, 200, .states = {2, 2}}, 0x18c5c56638ebfe1a},
    {1, &direct_algorithm, {LATTICE_SQUARE, 13, .states = {2, 2}}, 0xd68800ff87585ba6},
    {1, &reflection_algorithm, {LATTICE_SQUARE, 448, .states = {2, 2}}, 0xe1f9c1150ce6891a},
    {1, &embedding_algorithm, {LATTICE_TRIANGULAR, 9, .states = {2, 2}}, 0x40da84f47118964d},
    {1, &wolff_algorithm, {LATTICE_HONEYCOMB, 6, .states = {2, 2}}, 0x14d86fc97cc22208},
    {1, &metropolis_algorithm, {LATTICE_CUBIC, 4, .states = {2, 2}}, 0x8df8071cb1362647},

    /* These are the same as in version 1. */
    {2, &embedding_algorithm, {LATTICE_SQUARE, 200, .states = {2, 2}}, 0x18c5c56638ebfe1a},
    {2, &direct_algorithm, {LATTICE_SQUARE, 13, .states = {2, 2}}, 0xd68800ff87585ba6},
    {2, &wolff_algorithm, {LATTICE_HONEYCOMB, 6, .states = {2, 2}}, 0x14d86fc97cc22208},

    {2, &embedding_algorithm, {LATTICE_SQUARE, 200, .states = {2, 1}}, 0x21416a0412945530},
    {2, &embedding_algorithm, {LATTICE_CUBIC, 51, .states = {3, 1}}, 0xd0d5d1a351978910},
    {2, &direct_algorithm, {LATTICE_HONEYCOMB, 40, .states = {10, 2}}, 0x745c42dae9c52a9b},
    {2, &embedding_algorithm, {LATTICE_TRIANGULAR, 70, .states = {200, 4}}, 0xe281ab7fc597e398},
    {2, &embedding_algorithm, {LATTICE_SQUARE, 7, {2, 2}, .aspect = {11, 2}}, 0x8c5de61ffff9ed3e},
    {2,
     &reflection_algorithm,
     {LATTICE_TRIANGULAR, 90, {2, 2}, .boundaries = {OPEN, ANTI}},
     0x2eaee61eaa74a9da},
    {2,
     &wolff_algorithm,
     {LATTICE_CUBIC, 5, {2, 1}, .boundaries = {ANTI, OPEN}},
     0x35812bb765a5b351},

    /* Random bonds. */
    {2,
     &embedding_algorithm,
     {LATTICE_SQUARE, 400, {2, 1}, .is_disordered = true},
     0x0d3d84ba4d6a1606},
    {2,
     &direct_algorithm,
     {LATTICE_HONEYCOMB, 40, {3, 2}, .is_disordered = true},
     0x581ae0e01847608e},
    {2,
     &embedding_algorithm,
     {LATTICE_CUBIC, 51, {2, 2}, .boundaries = {ANTI, OPEN}, .is_disordered = true},
     0xb865ef7e147304fb},
    {2,
     &wolff_algorithm,
     {LATTICE_TRIANGULAR, 9, {2, 2}, .is_disordered = true},
     0x0f93f82d6d5eecfc},

    /* With clusters on either path, and with the heat bath on either side of its least q. */
    {2, &multicanonical_algorithm, {LATTICE_SQUARE, 8, .states = {2, 2}}, 0x47a093f5c3f3af89},
    {2, &multicanonical_algorithm, {LATTICE_SQUARE, 6, .states = {19, 1}}, 0xe05ab217661974af},
    {2, &multicanonical_algorithm, {LATTICE_SQUARE, 6, .states = {20, 1}}, 0x8d93bd611ac85cfd},

    /* External fields. */
    {2,
     &embedding_algorithm,
     {LATTICE_SQUARE, 400, {2, 1}, .is_in_field = true},
     0xec552a7b2e06a94b},
    {2,
     &reflection_algorithm,
     {LATTICE_CUBIC, 51, {2, 2}, .is_in_field = true},
     0xb150ad70d01f91a7},
    {2,
     &direct_algorithm,
     {LATTICE_HONEYCOMB, 40, {3, 5}, .is_in_field = true},
     0x3ba1fb970cf22bd4},
    {2, &embedding_algorithm, {LATTICE_SQUARE, 5, {3, 2}, .is_in_field = true}, 0x698800270226c22a},
    {2, &wolff_algorithm, {LATTICE_TRIANGULAR, 9, {2, 3}, .is_in_field = true}, 0x4ee27951aeb74f70},
    {2,
     &metropolis_algorithm,
     {LATTICE_SQUARE, 6, {2, 2}, .is_in_field = true},
     0x29df174f231d36f9},
    {2,
     &multicanonical_algorithm,
     {LATTICE_SQUARE, 12, {20, 1}, .is_in_field = true},
     0xed062c17b0739d27},

    /* On either side of the smallest lattice that takes the fast path. */
    {2, &embedding_algorithm, {LATTICE_SQUARE, 2, {3, 1}, .aspect = {3, 4}}, 0x122440594a21a6a3},
    {2, &embedding_algorithm, {LATTICE_SQUARE, 7, .states = {3, 1}}, 0x730f121f3de0d282},
};

int main(int count, char **arguments)
{
    enum isa isa = ISA_PORTABLE;
    while (count > 1 && isa < ISA_COUNT && strcmp(arguments[1], isa_names[isa]) != 0)
        isa++;
    if (isa == ISA_COUNT)
        return fprintf(stderr, "there is no kernel called %s\n", arguments[1]), 2;
    if (!isa_supported(isa))
        return printf("this processor cannot run the %s kernel\n", isa_names[isa]), STATUS_SKIPPED;
    size_t failed = 0;
    for (const struct pinned_chain *pin = pinned_chains;
         pin < pinned_chains + LENGTH(pinned_chains); pin++) {
        const struct sketch *sketch = &pin->sketch;
        const uint64_t found = fingerprint(pin->algorithm, system_of(*sketch), pin->stream, isa, 2);
        printf("stream %u, %s, %s, L = %u, q = %u, r = %u: 0x%016" PRIx64 "%s\n", pin->stream,
               pin->algorithm->name, lattices[sketch->lattice].name, sketch->size,
               sketch->states[0], sketch->states[1], found,
               found == pin->fingerprint ? "" : " is wrong");
        failed += found != pin->fingerprint;
    }
    printf("%zu passed, %zu failed\n", LENGTH(pinned_chains) - failed, failed);
    return failed > 0;
}
