/* The instruction sets that have a kernel. The choice changes the speed and nothing else. */
#pragma once

#include <stdbool.h>

enum isa { ISA_PORTABLE, ISA_AVX2, ISA_AVX512, ISA_COUNT };
extern const char *const isa_names[ISA_COUNT];

bool isa_supported(enum isa isa);
enum isa isa_fastest(void);
