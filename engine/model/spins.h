/* A configuration as bytes, the same for every algorithm and machine: all of sigma, then all of
 * tau. A field with two states takes a bit for each site, from the low bit of each byte, and is
 * padded with zeros to a whole byte; one with more takes a byte; one with a single state, nothing.
 * State 0 is the Ising spin +1. */
#pragma once

#include "engine/model/system.h"

/* `field` is FIELD_SIGMA or FIELD_TAU throughout. */
static inline size_t spins_field_size(const struct system *system, enum field field)
{
    size_t sites = system_sites(system);
    if (system->states[field] == 1)
        return 0;
    return system->states[field] == 2 ? (sites + 7) / 8 : sites;
}

static inline size_t spins_size(const struct system *system)
{
    return spins_field_size(system, FIELD_SIGMA) + spins_field_size(system, FIELD_TAU);
}

static inline size_t spins_offset(const struct system *system, enum field field)
{
    return field == FIELD_TAU ? spins_field_size(system, FIELD_SIGMA) : 0;
}

/* How many binary digits it takes to write one of so many states. */
static inline size_t spins_digits(uint32_t states)
{
    size_t digits = 0;
    while (1U << digits < states)
        digits++;
    return digits;
}

/* `bytes` points at the field. */
static inline uint32_t spins_get(const uint8_t *bytes, uint32_t states, size_t site)
{
    if (states == 1)
        return 0;
    return states == 2 ? (uint32_t)bytes[site / 8] >> site % 8 & 1 : bytes[site];
}

/* The bytes must start as zeros. */
static inline void spins_put(uint8_t *bytes, uint32_t states, size_t site, uint32_t state)
{
    if (states == 2)
        bytes[site / 8] |= (uint8_t)(state << site % 8);
    else if (states > 2)
        bytes[site] = (uint8_t)state;
}

/* For work site by site, both spins of a site in one number: sigma in the low byte, tau in the high
 * one. */
static inline uint16_t spin_of(uint32_t sigma, uint32_t tau)
{
    return (uint16_t)(sigma | tau << 8);
}

static inline uint32_t spin_state(uint16_t spin, enum field field)
{
    return field == FIELD_SIGMA ? spin & 0xffU : (uint32_t)spin >> 8;
}
