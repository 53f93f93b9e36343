/* What AVX-512 does in one instruction, as tables over the values of a byte, for AVX2.
 *   bits    0 1 0 0 1 1 0 0
 *   ranks   0 1 1 1 2 3 3 3   how many bits are set, up to each
 *   places  1 4 5 . . . . .   where the set bits are */
#pragma once

#include <stdint.h>

#define RANK(byte, bit) __builtin_popcount((byte) & ((2 << (bit)) - 1))
#define PLACE(byte, rank)                                                                \
    ((RANK(byte, 0) <= (rank)) + (RANK(byte, 1) <= (rank)) + (RANK(byte, 2) <= (rank)) + \
     (RANK(byte, 3) <= (rank)) + (RANK(byte, 4) <= (rank)) + (RANK(byte, 5) <= (rank)) + \
     (RANK(byte, 6) <= (rank)))
#define PLACE_BYTES(byte, rank) (0x0100 + 0x0202 * PLACE(byte, rank))

#define ROW(f, b)                                                              \
    {                                                                          \
        f(b, 0), f(b, 1), f(b, 2), f(b, 3), f(b, 4), f(b, 5), f(b, 6), f(b, 7) \
    }
#define ROWS_4(f, b) ROW(f, b), ROW(f, (b) + 1), ROW(f, (b) + 2), ROW(f, (b) + 3)
#define ROWS_16(f, b) ROWS_4(f, b), ROWS_4(f, (b) + 4), ROWS_4(f, (b) + 8), ROWS_4(f, (b) + 12)
#define ROWS_64(f, b) \
    ROWS_16(f, b), ROWS_16(f, (b) + 16), ROWS_16(f, (b) + 32), ROWS_16(f, (b) + 48)
#define ROWS_256(f) ROWS_64(f, 0), ROWS_64(f, 64), ROWS_64(f, 128), ROWS_64(f, 192)

_Alignas(16) static const uint16_t byte_ranks[256][8] = {ROWS_256(RANK)};

/* Place p is given as the bytes 2p and 2p + 1, so that a row is a shuffle of 16-bit lanes. */
_Alignas(16) static const uint16_t byte_places[256][8] = {ROWS_256(PLACE_BYTES)};
