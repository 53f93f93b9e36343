/* Short chains whose every bit is fixed by version 1 of the stream, on any machine. They pin the
 * stream, not the physics: if one changes, see STREAM_VERSION. This needs no library but libc, so
 * that a cross compiler can build it. */
#include <inttypes.h>
#include <stdio.h>

#include "engine/base/memory.h"
#include "tests/support/fingerprint.h"

static const struct pinned_chain {
    const struct algorithm *algorithm;
    int lattice;
    uint32_t size;
    uint64_t fingerprint;
} pinned_chains[] = {
    {&embedding_algorithm, LATTICE_SQUARE, 200, 0x18c5c56638ebfe1a},
    {&direct_algorithm, LATTICE_SQUARE, 13, 0xd68800ff87585ba6},
    {&reflection_algorithm, LATTICE_SQUARE, 448, 0xe1f9c1150ce6891a},
    {&embedding_algorithm, LATTICE_TRIANGULAR, 9, 0x40da84f47118964d},
    {&wolff_algorithm, LATTICE_HONEYCOMB, 6, 0x14d86fc97cc22208},
    {&metropolis_algorithm, LATTICE_CUBIC, 4, 0x8df8071cb1362647},
};

int main(void)
{
    size_t failed = 0;
    for (const struct pinned_chain *pin = pinned_chains;
         pin < pinned_chains + LENGTH(pinned_chains); pin++) {
        const uint64_t found =
            fingerprint(pin->algorithm, pin->lattice, pin->size, ISA_PORTABLE, 2);
        printf("%s, %s, L = %u: 0x%016" PRIx64 "\n", pin->algorithm->name,
               lattices[pin->lattice].name, pin->size, found);
        failed += found != pin->fingerprint;
    }
    printf("%zu passed, %zu failed\n", LENGTH(pinned_chains) - failed, failed);
    return failed > 0;
}
