#include "engine/update/planes/kernel.h"

const char *const isa_names[ISA_COUNT] = {"portable", "avx2", "avx512"};

#define PASSES(isa)                                                                              \
    isa##_draw, isa##_label, isa##_join, isa##_flip, isa##_count_bonds, isa##_count, isa##_wind, \
        isa##_weigh, isa##_tally, isa##_count_broken, isa##_choose, isa##_ghost_log_weight

static const struct kernel kernels[ISA_COUNT] = {
    [ISA_PORTABLE] = {PASSES(portable)},
#ifdef __x86_64__
    [ISA_AVX2] = {PASSES(avx2)},
    [ISA_AVX512] = {PASSES(avx512)},
#endif
};

const struct kernel *kernel_for(enum isa isa)
{
    return &kernels[isa];
}

bool isa_supported(enum isa isa)
{
#ifdef __x86_64__
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    if (isa == ISA_AVX2)
        return avx2;
    if (isa == ISA_AVX512)
        return avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi") &&
               __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("avx512bitalg") &&
               __builtin_cpu_supports("avx512vpopcntdq");
#endif
    return isa == ISA_PORTABLE;
}

enum isa isa_fastest(void)
{
    if (isa_supported(ISA_AVX512))
        return ISA_AVX512;
    return isa_supported(ISA_AVX2) ? ISA_AVX2 : ISA_PORTABLE;
}
